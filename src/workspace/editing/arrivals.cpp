#include "arrivals.h"

#include "../documents/kept_texts.h"
#include "../inodes/shown_tree.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/limits.h"
#include "relicfs/workspace/failure.h"
#include "remembered_names.h"

namespace relicfs {
namespace {

// Whoever has only opened a value of one line can have no change that another would leave standing. Such a
// descriptor stays with a file that is replaced, as on any disk.
bool canBeMerged(const OpenFile& writer, const Draft& draft) {
  const std::size_t firstEnd = draft.bytes().find('\n');
  return writer.access != Access::write || draft.phase() != Draft::Phase::clean ||
         (firstEnd != std::string::npos && firstEnd + 1 != draft.bytes().size());
}

}  // namespace

void Arrivals::offer(Inode file, pid_t caller, bool isUnhurried) {
  if (file.isScratch()) return offerScratch(file, caller, isUnhurried);
  if (file.isEntry())
    return join(file, store(file, file.parent(), std::string(file.name()), caller, isUnhurried));
  const KernelCache::Refresh refresh(cache_);
  Draft& draft = *drafts_.of(file);
  if (const Inode folder = homeOf(draft)) {
    storeApart(draft, folder, draft.home()->name,
               {.origin = draft.origin(),
                .file = drafts_.writersOf(file) != 0 ? file.number() : 0,
                .caller = caller,
                .isUnhurried = isUnhurried});
    kept_.accepted(draft.lastPath(), draft.keptAt());
  } else if (file.standing() == Standing::lost) {
    throw Error(ESTALE, "it was removed by another edit while it was being written");
  }
  draft.accept(std::nullopt);
}

void Arrivals::offerAside(Inode file, Draft& draft, pid_t caller, bool isUnhurried) {
  const KernelCache::Refresh refresh(cache_);
  if (const Inode folder = file.isEntry() ? file.parent() : homeOf(draft)) {
    const std::string name(file.isEntry() ? file.name() : draft.home()->name);
    storeApart(draft, folder, name, {.caller = caller, .isUnhurried = isUnhurried});
    kept_.accepted(joinPath(folder.path(), name), draft.keptAt());
    draft.setKeptAt({});
  } else if (file.standing() != Standing::unlinked) {
    throw Error(ESTALE, "it was removed by another edit while it was being written");
  }
  draft.accept(std::nullopt);
}

Inode Arrivals::homeOf(const Draft& draft) {
  const Inode folder = draft.home() ? inodes_.find(draft.home()->folder) : Inode();
  if (!folder || !folder.isEntry()) return {};
  if (!draft.home()->needsValue) return folder;
  const Inode named = tree_.lookup(folder, draft.home()->name);
  return named && named.kind() == Kind::value && edits_.valueAt(folder, draft.home()->name) ? folder
                                                                                            : Inode();
}

void Arrivals::storeApart(Draft& draft, Inode folder, const std::string& name, Edits::Text text) {
  text.bytes = draft.share();
  text.base = draft.base();
  text.onlyAppends = draft.onlyAppends();
  std::optional<std::uint64_t> shownAs;
  if (!edits_.storeFile(folder, name, text)) {
    if (const auto home = edits_.valueAt(folder, name))
      shownAs = fingerprintOf(home->find()->asValue()->read());
  }
  draft.setBase(std::make_shared<Base>(draft.share(), shownAs), true);
}

void Arrivals::offerScratch(Inode file, pid_t caller, bool isUnhurried) {
  const Inode folder = file.parent();
  const std::string name(file.name());
  Draft& draft = *drafts_.of(file);
  draft.accept(std::nullopt);
  if (!edits_.belongs(folder, name, file.kind())) return;
  if (file.kind() == Kind::value && edits_.isParked(folder, name, draft.bytes())) return;
  bool wasMerged = false;
  try {
    wasMerged = store(file, folder, name, caller, isUnhurried);
  } catch (const NotYet& cause) {
    return wait(file, cause);
  } catch (const Refused&) {
    // `touch` makes a file that has yet to get its value.
    if (!draft.bytes().empty()) throw;
    return edits_.screen(folder, name, "");
  }
  waiting_.erase({folder.number(), file.number()});
  join(file, wasMerged);
}

bool Arrivals::store(Inode file, Inode folder, const std::string& name, pid_t caller, bool isUnhurried) {
  Draft& draft = *drafts_.of(file);
  if (file.kind() == Kind::link) {
    edits_.storeLink(folder, name, draft.bytes(), caller);
    return false;
  }
  const bool isRenamed = file.parent() != folder || file.name() != name;
  return edits_.storeFile(folder, name,
                          {.bytes = draft.share(),
                           .origin = draft.origin(),
                           .file = drafts_.writersOf(file) != 0 ? file.number() : 0,
                           .caller = caller,
                           .isUnhurried = isUnhurried,
                           .base = isRenamed ? baseOfRewrite(draft, folder, name, caller) : draft.base(),
                           // An entry's draft is set aside as soon as its value changes.
                           .isCurrent = file.isEntry()});
}

BasePtr Arrivals::baseOfRewrite(Draft& draft, Inode folder, const std::string& name, pid_t caller) {
  const auto home = draft.sources().empty() ? std::nullopt : edits_.valueAt(folder, name);
  if (!home) return nullptr;
  const NodePtr node = home->find();
  const auto source =
      std::ranges::find(draft.sources(), Reading::Key{home->document->path(), node->id()}, &Reading::value);
  if (source == draft.sources().end() || (*source)->isSpent) return nullptr;
  const Reading& reading = **source;
  if (reading.isTorn) throw Refused("another edit changed it while it was being read to make this text");
  if (!reading.base->text() || *reading.base->text() != draft.bytes()) return reading.base;
  // An exact copy may be a backup that is put back, or come from a filter that found nothing to change.
  if (caller != reading.process) return nullptr;
  PresentText present(*home->document, *node->asValue());
  if (reading.wasOvertaken || reading.base->matches(present)) return reading.base;
  throw Refused(
      "this is its text from before another edit; to undo that edit, copy the text over it with cp");
}

BasePtr Arrivals::baseAt(Inode folder, const std::string& name) {
  const std::optional<Spot> home = edits_.valueAt(folder, name);
  return home ? bases_.of(*home->document, *home->find()->asValue(), home->path) : nullptr;
}

bool Arrivals::adopt(Inode inode) {
  const Found entry = tree_.findIfAny(inode.parent(), inode.name());
  if (entry.node && entry.node->kind() == inode.kind()) {
    inodeNames_.adopt(inode, entry);
    return true;
  }
  // Its text is in the document, so it must not be kept as a leftover scratch file.
  drafts_.of(inode)->setHome({inode.parent().number(), std::string(inode.name())});
  tree_.unbind(inode, Standing::lost);
  inodeNames_.retire(inode, false);
  return false;
}

void Arrivals::join(Inode stored, bool wasMerged) {
  const Inode folder = stored.parent();
  showStored(stored, wasMerged);
  retryWaiting(folder);
}

void Arrivals::showStored(Inode stored, bool wasMerged) {
  const KernelCache::Refresh refresh(cache_, stored);
  Draft& draft = *drafts_.of(stored);
  const Inode folder = stored.parent();
  const std::string name(stored.name());
  kept_.accepted(stored.path(), draft.keptAt());
  draft.setKeptAt({});
  draft.accept(std::nullopt);
  draft.sources().clear();
  const bool isShown = adopt(stored);
  if (!isShown && drafts_.writersOf(stored) == 0) return;
  if (stored.kind() == Kind::link) {
    if (isShown && tree_.nodeOf(stored).node->asLink()->target() != draft.bytes()) notices_.expire(stored);
    return isShown ? drafts_.drop(stored) : void();
  }
  // A large text is not worked out again until somebody asks for it.
  std::optional<std::string> shown;
  if (draft.bytes().size() <= smallValue && isShown) {
    shown = tree_.nodeOf(stored).node->asValue()->read();
  } else if (const auto home = isShown ? std::nullopt : edits_.valueAt(folder, name)) {
    shown = home->find()->asValue()->read();
  }
  draft.setBase(std::make_shared<Base>(
                    draft.share(), shown && !wasMerged ? std::optional(fingerprintOf(*shown)) : std::nullopt),
                true);
  if (!isShown) return;
  // The kernel must ask again, by which time the draft may have ended.
  if (shown != draft.bytes() || draft.mode() != 0644 || handles_.hasWriterBehind(stored))
    notices_.expire(stored);
  draft.accept(shown);
  draft.setMode(0644);
  const Found found = tree_.nodeOf(stored);
  found.document->noteDate(found.node->id(), draft.modified(), true);
  if (wasMerged) handles_.setAside(stored);
}

void Arrivals::forgetCloses(Inode file) { names_.endDraft(file.number()); }

void Arrivals::rejoin(Inode file) {
  const KernelCache::Refresh refresh(cache_);
  adopt(file);
  drafts_.dropIfIdle(file);
}

void Arrivals::refuse(Inode file, const Error& error) {
  Draft& draft = *drafts_.of(file);
  draft.refuse(error);
  const std::string path = file.isGone() ? draft.lastPath() : file.path();
  if (staysScratch(file)) return around_.log.add(LogKind::outcome, "refused {}: {}", path, error.what());
  draft.setKeptAt(kept_.refused(path, error.what(), draft.attemptedText(), draft.keptAt()));
  {
    const KernelCache::Refresh refresh(cache_, file);
    const bool hasCounted = names_.documentOfDraft(file.number()) != nullptr;
    edits_.takeBackDraft(file.number());
    if (const Inode folder = file.isGone() ? homeOf(draft) : file.parent(); folder && hasCounted)
      draft.setBase(baseAt(folder, file.isGone() ? draft.home()->name : std::string(file.name())), false);
  }
  const KernelCache::Refresh refresh(cache_);
  if (file.isScratch()) {
    edits_.reinstate(file.parent(), std::string(file.name()), draft.origin().created);
    if (tree_.findIfAny(file.parent(), file.name()).node) {
      if (!draft.base()) draft.setBase(baseAt(file.parent(), std::string(file.name())), false);
      // The value may have changed since the file was made.
      if (adopt(file)) cache_.renew(file, Cause::upkeep);
    }
  }
  notices_.expire(file);
}

void Arrivals::refuseAside(Inode file, Draft& draft, const Error& error) {
  draft.refuse(error);
  const std::string path = file.isEntry() ? file.path() : draft.lastPath();
  draft.setKeptAt(kept_.refused(path, error.what(), draft.attemptedText(), draft.keptAt()));
  notices_.expire(file);
}

void Arrivals::endDraft(Inode file) {
  if (drafts_.writersOf(file) != 0) return;
  names_.endDraft(file.number());
  if (Draft* draft = drafts_.of(file); draft != nullptr && !draft->end() && file.isEntry()) {
    notices_.expire(file);
    drafts_.drop(file);
  }
  drafts_.dropIfIdle(file);
}

bool Arrivals::staysScratch(Inode file) noexcept {
  try {
    return file.isScratch() && !edits_.belongs(file.parent(), std::string(file.name()), file.kind());
  } catch (const std::exception&) {
    return false;
  }
}

Draft& Arrivals::copyOut(Inode entry) {
  if (drafts_.shownFor(entry) != nullptr) return *drafts_.of(entry);
  const Found found = tree_.nodeOf(entry);
  const Time date = found.document->dateOf(*found.node, entry.isFrozen());
  if (const Link* link = found.node->asLink()) return drafts_.add(entry, link->target(), ACCESSPERMS, date);
  const Value& value = *found.node->asValue();
  if (value.size() > limits::draftSize) {
    throw Error(EFBIG, "it is larger than the limit of {} MiB for a file that is written",
                limits::draftSize / limits::mebibyte);
  }
  Draft& draft = drafts_.add(entry, value.read(), 0644, date);
  if (drafts_.writersOf(entry) != 0) draft.setBase(std::make_shared<Base>(draft.share()), true);
  return draft;
}

void Arrivals::prepareToLose(Inode entry) {
  if (!entry.isEntry() || entry.kind() == Kind::folder) return;
  const Found found = tree_.nodeOf(entry);
  const Value* value = found.node->asValue();
  const Draft::Home home{entry.parent().number(), std::string(entry.name()), true};
  if (value == nullptr || value->size() <= (drafts_.isOpen(entry) ? limits::draftSize : smallValue))
    copyOut(entry).setFormer({{found.document->path(), found.node->id()}, home});
  for (OpenFile* opened : handles_.of(entry)) {
    if (opened->reading) opened->reading->wasOvertaken = true;
    Draft* draft = opened->aside ? opened->aside.get() : drafts_.of(entry);
    if (opened->writes() && draft != nullptr && canBeMerged(*opened, *draft)) draft->setHome(home);
  }
}

void Arrivals::leaveWritersBehind(Inode entry, const Draft::Home& home) {
  if (const Draft* shown = drafts_.of(entry); shown != nullptr && drafts_.writersOf(entry) != 0) {
    handles_.setAside(entry);
    drafts_.add(entry, shown->bytes(), shown->mode(), shown->modified());
  }
  for (OpenFile* opened : handles_.of(entry)) {
    if (opened->aside) opened->aside->setHome(home);
  }
}

void Arrivals::wait(Inode file, const NotYet& cause) {
  const InodeNumber folder = file.parent().number();
  const auto other = waiting_.lower_bound({folder, 0});
  if (other == waiting_.end() || other->first != folder)
    around_.log.add(LogKind::remark, "{} waits: {}", file.path(), cause.what());
  waiting_.emplace(folder, file.number());
}

void Arrivals::retryWaiting(Inode folder) {
  constexpr std::size_t fewEnough = 64;
  if (waiting_.empty() || std::exchange(retrying_, true)) return;
  for (std::size_t before = SIZE_MAX; waiting_.size() < before;) {
    before = waiting_.size();
    const bool all = !folder || before <= fewEnough;
    const std::vector candidates(all ? waiting_.begin() : waiting_.lower_bound({folder.number(), 0}),
                                 all ? waiting_.end() : waiting_.lower_bound({folder.number() + 1, 0}));
    for (const Waiting& key : candidates) retry(key);
  }
  retrying_ = false;
}

void Arrivals::retry(const Waiting& key) {
  const Inode file = inodes_.find(key.second);
  if (!file || !file.isScratch() || !file.parent() || file.parent().number() != key.first ||
      !drafts_.of(file)->isSettled()) {
    waiting_.erase(key);
    return;
  }
  try {
    const KernelCache::Refresh refresh(cache_);
    offerScratch(file, 0, false);
  } catch (...) {
    waiting_.erase(key);
    if (const Draft* draft = drafts_.of(file))
      kept_.refused(file.path(), currentError().what(), draft->bytes(), {});
  }
  endDraft(file);
}

}  // namespace relicfs
