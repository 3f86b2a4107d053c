#include "edits.h"

#include "../documents/kept_texts.h"
#include "../documents/returns.h"
#include "../guesses.h"
#include "../inodes/shown_tree.h"
#include "../saving/save_schedule.h"
#include "relicfs/tree/match/merge.h"
#include "remembered_names.h"

namespace relicfs {

void Edits::run(OpenDocument& document, Cause cause, Duration delay, const std::function<void(Outcome&)>& act,
                const Base* base, bool isOfText) {
  document.beginEditing();
  bases_.copyOutOf(document, base);
  Outcome outcome;
  const auto settle = [&] {
    for (std::size_t i = 0; i < outcome.cancelled; ++i) schedule_.cancelEdit(document);
    if (!outcome.edited.empty() || outcome.undidSaved) schedule_.noteEdit(document, delay);
    if (!outcome.edited.empty() || outcome.undidSaved || outcome.cancelled != 0)
      document.unsaved().noteKind(isOfText);
    if (!outcome.edited.empty() && cause != Cause::removal) guesses_.noteOtherEdit();
    if (isUsersEdit(cause)) document.noteEdited(outcome.edited);
    cache_.report(document, std::move(outcome.shifted), Cause::removal);
    cache_.report(document, std::move(outcome.edited), cause);
    document.logRemarks();
  };
  try {
    act(outcome);
  } catch (...) {
    settle();
    throw;
  }
  settle();
}

Spot Edits::spotOf(Inode folder, const std::string& name) {
  return {&tree_.documentOf(folder), tree_.folderOf(folder), name,
          joinPath(folder.path(tree_.topOf(folder)), name)};
}

std::optional<Spot> Edits::homeOf(Inode folder, const Spot& spot) {
  const Found entry = tree_.findEntry(folder, spot.name);
  if (!entry.node || (entry.document == spot.document && entry.node->kind() == Kind::value)) return spot;
  const bool isViewed = entry.document != spot.document && entry.document->view() != nullptr;
  if (!isViewed && (entry.node->kind() != Kind::link || spot.document->isFolderOfFiles()))
    return std::nullopt;
  std::string path = isViewed ? joinPath(controlFolderName, entry.document->view()->fileName) : spot.path;
  auto found = entry.document->follow(path);
  if (!found || found->node->kind() != Kind::value) return std::nullopt;
  return Spot{entry.document, std::move(found->folder), std::move(found->name), std::move(path)};
}

std::optional<Spot> Edits::valueAt(Inode folder, const std::string& name) {
  if (!tree_.findIfAny(folder, name).node) return std::nullopt;
  const std::optional<Spot> home = homeOf(folder, spotOf(folder, name));
  return home && home->find() ? home : std::nullopt;
}

std::optional<Edits::NewDocument> Edits::newDocumentAt(const Spot& spot) const {
  const auto* folder = dynamic_cast<RealEntry*>(spot.folder.get());
  const Format* format = folder != nullptr ? documents_.formatForNew(spot.name) : nullptr;
  if (format == nullptr) return std::nullopt;
  return NewDocument{format, joinPath(folder->path(), spot.name)};
}

bool Edits::mayChange(Inode inode, pid_t caller) {
  if (tree_.isWritable(inode)) return true;
  if (!guesses_.isRestoring(caller) || !inode.isEntry() || inode.isFrozen()) return false;
  OpenDocument& document = *tree_.nodeOf(inode).document;
  return !document.isFolderOfFiles() && document.readOnlyReason().empty();
}

void Edits::requireOpenFolder(Inode folder, pid_t caller) {
  tree_.folderOf(folder);
  if (!mayChange(folder, caller)) throw Error(EACCES, "the folder is read-only");
}

bool Edits::belongs(Inode folder, const std::string& name, Kind kind) {
  const Found entry = tree_.findEntry(folder, name);
  const Spot spot = spotOf(folder, name);
  // A file in the place of a link to a folder has nothing to save.
  if (entry.node) return kind != Kind::value || entry.node->kind() != Kind::link || homeOf(folder, spot);
  if (spot.document->isFolderOfFiles()) return kind == Kind::value && newDocumentAt(spot);
  const std::optional<Kind> removed = names_.removedKind(spot);
  return spot.folder->fits(name, kind) || removed == kind ||
         (kind == Kind::value && (removed == Kind::link || names_.wasEmptied(spot)));
}

bool Edits::isParked(Inode folder, const std::string& name, std::string_view bytes) {
  const NodePtr entry = tree_.findEntry(folder, name).node;
  return entry && entry->kind() == Kind::link && Guesses::isParked(bytes, entry->asLink()->target());
}

void Edits::screen(Inode folder, const std::string& name, std::string_view start) {
  const Spot spot = spotOf(folder, name);
  if (spot.document->isFolderOfFiles() && !spot.find()) {
    if (const auto document = newDocumentAt(spot)) document->format->screenText(start);
    return;
  }
  const std::optional<Spot> home = homeOf(folder, spot);
  if (!home) return;
  // Another writer is a refusal that no text can mend.
  home->document->beginEditing();
  if (const NodePtr value = home->find(); value && value->traits().readOnly) {
    if (value->asValue()->readPart(0, start.size()) != start) throw Error(EACCES, "it is read-only");
    return;
  }
  try {
    home->folder->screen(home->name, start);
  } catch (const NotYet&) {
    return;
  } catch (const Refused&) {
    if (!wasLostToEmptying(*home, start, false)) throw;
  }
}

std::uint64_t Edits::expectText(Inode file) {
  const Found found = tree_.nodeOf(file);
  if (tree_.isWritable(file)) schedule_.expectEdit(*found.document);
  return found.node->asValue()->size();
}

bool Edits::wasLostToEmptying(const Spot& spot, std::string_view text, bool isWhole) {
  bool went = false;
  run(*spot.document, Cause::upkeep, {},
      [&](Outcome& outcome) { went = names_.wasLostToEmptying(spot, text, isWhole, outcome); });
  return went;
}

std::optional<Duration> Edits::restore(const Spot& spot, Duration delay) {
  std::optional<Duration> removed;
  if (names_.removedKind(spot))
    run(*spot.document, Cause::removal, delay,
        [&](Outcome& outcome) { removed = names_.takeBackRemoval(spot, outcome); });
  return removed;
}

bool Edits::restore(Inode folder, const std::string& name) {
  return restore(spotOf(folder, name), Guesses::replacingDelay).has_value();
}

void Edits::removeAsOf(const Spot& spot, Duration when) {
  if (!spot.find()) return;
  run(*spot.document, Cause::removal, Guesses::replacingDelay,
      [&](Outcome& outcome) { names_.remove(spot, outcome, when); });
}

void Edits::remove(Inode folder, const std::string& name) {
  const Spot spot = spotOf(folder, name);
  if (!spot.find()) throw Error(EPERM, "it cannot be removed");
  removeAsOf(spot, around_.clock.elapsed());
}

bool Edits::storeFile(Inode folder, const std::string& name, const Text& text) {
  const Spot spot = spotOf(folder, name);
  if (spot.document->isFolderOfFiles() && !spot.find()) {
    const auto document = newDocumentAt(spot);
    if (!document) throw Error(ESTALE, "it is gone");
    documents_.create(document->path, *text.bytes);
    return false;
  }
  const std::optional<Duration> removed =
      names_.removedKind(spot) == Kind::folder ? std::nullopt : restore(spot, {});
  try {
    return storeValue(folder, spot, text);
  } catch (const Error&) {
    const bool oldStays = removed && !text.origin.renamed && !text.bytes->empty() &&
                          Guesses::isReplacement(*removed, text.origin.created);
    if (removed && !oldStays) removeAsOf(spot, *removed);
    throw;
  }
}

SharedBytes Edits::mergedWithValue(const Text& text, const Spot& home, const Value& value) {
  PresentText present(*home.document, value);
  if (!text.base || text.isCurrent || text.base->matches(present)) return nullptr;
  const SharedBytes& base = text.base->text();
  if (!base) throw Refused("it has changed since this text was opened, and the old text is no longer known");
  if (text.onlyAppends)
    return std::make_shared<std::string>(present.bytes() + text.bytes->substr(base->size()));
  return std::make_shared<std::string>(mergeSavedFiles(home.name, *base, *text.bytes, present.bytes()));
}

bool Edits::storeValue(Inode folder, const Spot& spot, const Text& text) {
  const NodePtr entry = tree_.findEntry(folder, spot.name).node;
  const std::optional<Spot> home = homeOf(folder, spot);
  if (entry && entry->kind() == Kind::folder) throw Error(EISDIR, "it is a folder");
  if (!home) throw Refused("it is a link to a folder, and only another link can replace it");
  const NodePtr node = home->find();
  const NodeId id = node ? node->id() : NodeId();
  const SharedBytes merged = node ? mergedWithValue(text, *home, *node->asValue()) : nullptr;
  Text meant = text;
  if (merged) {
    // The other edits rest on this draft's earlier closes, which can no longer be amended.
    names_.endDraft(std::exchange(meant.file, 0));
    meant.bytes = merged;
  }
  writeValue(folder, spot, *home, meant);
  if (text.base) text.base->noteLost();
  if (node) readings_.noteSaved(text.caller, {home->document->path(), id});
  return merged != nullptr;
}

bool Edits::returnTo(OpenDocument& document, std::optional<Image> image, const Base* base) {
  OpenVersion earlier;
  try {
    if (image) earlier = document.read(*image);
  } catch (const Damaged&) {
    return false;
  }
  if (!image) return false;
  const auto replace = [&](Outcome& outcome) {
    documents_.replace(document, std::move(earlier));
    outcome.edited.addBelow(document.topNode()->id());
  };
  run(document, Cause::reload, {}, replace, base, true);
  document.unsaved().planReturn(std::move(*image));
  return true;
}

bool Edits::bringsBackState(Spot& home, const Text& text) {
  OpenDocument& document = *home.document;
  document.beginEditing();
  // A text is a difference from what was there before its draft, whatever an earlier close has brought back.
  if (names_.endsInReturn(text.file) && returnTo(document, stateBeforeLastText(document), text.base.get())) {
    names_.noteReturn(text.file, document, false);
    Located found = document.follow(home.path).value();
    home = {&document, std::move(found.folder), std::move(found.name), home.path};
  }
  if (!names_.wouldAmend(home, text.file)) rememberState(document);
  if (!returnTo(document, stateWithText(around_, document, *text.bytes), text.base.get())) return false;
  names_.noteReturn(text.file, document, true);
  return true;
}

void Edits::writeValue(Inode folder, const Spot& spot, Spot home, const Text& text) {
  const NodePtr entry = tree_.findEntry(folder, spot.name).node;
  bool isOfText = false;
  if (const NodePtr node = home.find()) {
    const Value& value = *node->asValue();
    // A large view would have to be rendered for this, and its format finds out as well.
    const bool compares =
        text.bytes->size() <= smallValue || value.traits().readOnly || text.origin.meantAsNew;
    if (compares && value.size() == text.bytes->size() && value.read() == *text.bytes) {
      names_.noteUnchanged(home);
      return guesses_.noteUnchanged(text.caller);
    }
    if (value.traits().readOnly) throw Error(EACCES, "it is read-only");
    if (text.origin.meantAsNew) throw Refused("it differs from what the files copied before it say");
    isOfText = home.document->isWholeText(value);
  }
  if (isOfText && bringsBackState(home, text)) return;
  RememberedNames::Writer writer{text.file};
  if (entry && entry->kind() == Kind::link && !text.origin.renamed) writer.link = spot.key();
  const Duration delay = text.isUnhurried && text.bytes->empty() ? Guesses::replacingDelay : Duration();
  try {
    run(
        *home.document, entry ? Cause::writing : Cause::naming, delay,
        [&](Outcome& outcome) { names_.write(home, text.bytes, writer, outcome); }, text.base.get(),
        isOfText);
  } catch (const Refused&) {
    if (text.bytes->empty() || !wasLostToEmptying(home, *text.bytes, true)) throw;
    around_.log.add(LogKind::remark, "{} comes back when the file that was emptied before it does",
                    joinPath(folder.path(), spot.name));
  }
}

void Edits::storeLink(Inode folder, const std::string& name, std::string_view target, pid_t caller) {
  const Spot spot = spotOf(folder, name);
  const std::optional<Duration> removed =
      names_.removedKind(spot) == Kind::link ? restore(spot, {}) : std::nullopt;
  if (!removed) return pointLink(folder, spot, target, caller);
  try {
    pointLink(folder, spot, target, caller);
  } catch (const Error&) {
    // A link that cannot be pointed elsewhere may still be made anew.
    removeAsOf(spot, *removed);
    pointLink(folder, spot, target, caller);
  }
}

void Edits::pointLink(Inode folder, const Spot& spot, std::string_view target, pid_t caller) {
  const NodePtr entry = spot.find();
  Link* link = entry ? entry->asLink() : nullptr;
  if (entry && link == nullptr) throw Refused("a link cannot replace it");
  if (!entry && !spot.folder->fits(spot.name, Kind::link))
    throw Refused("this folder takes {}", spot.folder->pattern());
  const auto path = tree_.pathFrom(folder, target);
  const auto located =
      path && (link == nullptr || link->target() != target) ? spot.document->follow(*path) : std::nullopt;
  const auto old = link != nullptr && located ? spot.document->follow(spot.path) : std::nullopt;
  if (link != nullptr && (link->target() == target || link->traits().wanders ||
                          (old && old->node->id() == located->node->id()))) {
    guesses_.noteUnchanged(caller);
    if (spot.document->isFolderOfFiles()) return;
    return run(*spot.document, Cause::writing, {}, [&](Outcome& outcome) {
      if (const auto text = names_.takeBackStandIn(spot, outcome))
        kept_.keepTakenBack(joinPath(folder.path(), spot.name), *text);
    });
  }
  if (spot.folder->traits().readOnly) throw Error(EACCES, "the folder is read-only");
  if (!located) throw NotYet("its target {} is not in this document", target);
  run(*spot.document, Cause::naming, {}, [&](Outcome& outcome) {
    link != nullptr ? link->retarget(*located->node, outcome.edited)
                    : spot.folder->addLink(spot.name, *located->node, outcome.edited);
    names_.noteOtherEdit(spot);
  });
}

void Edits::standIn(Inode folder, const std::string& name) {
  const Spot spot = spotOf(folder, name);
  names_.forgetStandIn(spot);
  if (names_.removedKind(spot) == Kind::link) restore(spot, Guesses::replacingDelay);
}

void Edits::reinstate(Inode folder, const std::string& name, Duration created) {
  const Spot spot = spotOf(folder, name);
  const auto removed = names_.removedKind(spot) == Kind::value ? restore(spot, {}) : std::nullopt;
  if (removed && !Guesses::isReplacement(*removed, created)) removeAsOf(spot, *removed);
}

void Edits::takeBackDraft(InodeNumber file) {
  OpenDocument* document = names_.documentOfDraft(file);
  if (document == nullptr ||
      (names_.endsInReturn(file) && returnTo(*document, stateBeforeLastText(*document), nullptr)))
    return;
  run(
      *document, Cause::writing, {}, [&](Outcome& outcome) { names_.takeBackDraft(file, outcome); }, nullptr,
      document->unsaved().lastWasOfText());
}

void Edits::addFolder(Inode folder, const std::string& name) {
  const Spot spot = spotOf(folder, name);
  run(*spot.document, Cause::naming, {}, [&](Outcome& outcome) {
    spot.folder->addFolder(name, outcome.edited);
    names_.noteOtherEdit(spot);
  });
}

bool Edits::move(Inode folder, const std::string& name, Inode to, const std::string& newName) {
  const Spot from = spotOf(folder, name);
  const Spot goal = spotOf(to, newName);
  bool moved = false;
  run(*from.document, Cause::naming, {}, [&](Outcome& outcome) {
    moved = from.folder->move(name, *goal.folder, newName, outcome.edited);
    if (!moved) return;
    names_.noteOtherEdit(from);
    names_.noteOtherEdit(goal);
  });
  return moved;
}

}  // namespace relicfs
