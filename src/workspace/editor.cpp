// Saving under a name.
#include "relicfs/workspace/editor.h"

#include "relicfs/tree/outline.h"

namespace relicfs {

using namespace std::chrono_literals;

namespace {

const Remnant* remnantOf(const Inode& folder, const std::string& name, Kind kind) {
  const auto found = folder.directory->remnants.find(name);
  if (found == folder.directory->remnants.end()) return nullptr;
  return (kind == Kind::link ? found->second.kind == Kind::link : found->second.takesFile) ? &found->second
                                                                                           : nullptr;
}

// Whether a removal was the first half of a save, so that a refusal of the second must leave the old value.
bool wasReplaced(const Remnant& remnant, const Inode& file) {
  return file.content->created - remnant.removed < 2s;
}

}  // namespace

void Editor::edit(const std::shared_ptr<Session>& session, const Origin& origin,
                  const std::function<void(Changes&)>& act) {
  session->beginEditing();
  Changes changes;
  act(changes);
  if (!changes.empty()) saver_.noteEdit(session, !origin.reveals);
  edits_ += origin.reveals ? 1 : 0;
  settle(session, changes, origin);
}

void Editor::settle(const std::shared_ptr<Session>& session, const Changes& changes, const Origin& origin) {
  refresher_.apply(*session, changes, origin);
  session->logRemarks();
}

void Editor::requireOpenFolder(Inode& folder) {
  view_.folderOf(folder);
  if (!view_.isWritable(folder)) throw Error(EACCES, "the folder is read-only");
}

bool Editor::belongs(Inode& folder, const std::string& name, Kind kind) {
  return view_.folderOf(folder).fits(name, kind) || remnantOf(folder, name, kind) != nullptr ||
         view_.findEntry(folder, name).node;
}

std::optional<Located> Editor::valueBehind(Inode& folder, Link& link) {
  auto located = view_.follow(folder, link.target());
  return located && located->node->kind() == Kind::value ? located : std::nullopt;
}

void Editor::screen(Inode& file, std::string_view start) {
  if (file.parent == nullptr) return;
  Inode& folder = *file.parent;
  if (file.standing == Standing::scratch && !belongs(folder, file.name, Kind::value)) return;
  const Found entry = view_.findEntry(folder, file.name);
  // Another writer is a refusal that no text can mend.
  entry.session->beginEditing();
  if (entry.session != folder.session) {
    if (const Value* view = entry.node->asValue()) view->screen(start);
  } else if (Link* link = entry.node ? entry.node->asLink() : nullptr) {
    if (const auto value = valueBehind(folder, *link)) value->folder->screen(value->name, start);
  } else {
    view_.folderOf(folder).screen(file.name, start);
  }
}

Undo Editor::write(const Found& value, std::string_view bytes, const Inode& writer) {
  Value& node = *value.node->asValue();
  Undo undo;
  if (node.size() == bytes.size() && node.read() == bytes) return undo;
  if (node.traits().readOnly) throw Error(EACCES, "it is read-only");
  if (writer.content && writer.content->meantAsNew)
    throw Refused("it differs from what the files copied before it say");
  edit(value.session, {.writer = &writer}, [&](Changes& changes) { undo = node.write(bytes, changes); });
  return undo;
}

Undo Editor::store(Inode& folder, const std::string& name, const Inode& source, std::string_view bytes) {
  const Remnant* remnant = remnantOf(folder, name, source.kind);
  const bool oldStays = remnant != nullptr && source.kind == Kind::value && wasReplaced(*remnant, source);
  const bool restored = remnant != nullptr && restore(folder, name);
  const auto attempt = [&] {
    if (source.kind == Kind::value) return storeValue(folder, name, source, bytes);
    storeLink(folder, name, bytes);
    return Undo();
  };
  try {
    Undo undo = attempt();
    folder.directory->remnants.erase(name);
    return undo;
  } catch (const Error&) {
    const NodePtr back = restored ? view_.findEntry(folder, name).node : nullptr;
    if (!back || (oldStays && !bytes.empty())) throw;
    removeName(folder, name, *back);
    // A link that cannot be pointed elsewhere may still be made anew.
    if (source.kind != Kind::link) throw;
  }
  return attempt();
}

Undo Editor::storeValue(Inode& folder, const std::string& name, const Inode& source, std::string_view bytes) {
  Found entry = view_.findEntry(folder, name);
  if (!entry.node) {
    Folder& node = view_.folderOf(folder);
    if (!node.fits(name, Kind::value)) throw Refused("this folder takes {}", node.pattern());
    edit(folder.session, {.writer = &source, .to = &folder},
         [&](Changes& changes) { node.addValue(name, bytes, changes); });
    return {};
  }
  if (Link* link = entry.node->asLink()) {
    const auto value = valueBehind(folder, *link);
    if (!value) throw Refused("it is a link to a folder, and only another link can replace it");
    entry.node = value->node;
  }
  if (entry.node->kind() != Kind::value) throw Error(EISDIR, "it is a folder");
  return write(entry, bytes, source);
}

void Editor::storeLink(Inode& folder, const std::string& name, std::string_view target) {
  const NodePtr entry = view_.findEntry(folder, name).node;
  Link* link = entry ? entry->asLink() : nullptr;
  Folder& node = view_.folderOf(folder);
  if (entry && link == nullptr) throw Refused("a link cannot replace it");
  if (!entry && !node.fits(name, Kind::link)) throw Refused("this folder takes {}", node.pattern());
  if (link != nullptr && link->target() == target) return;
  const auto located = view_.follow(folder, target);
  if (!located) throw NotYet("its target {} is not in this document", target);
  const auto old = link != nullptr ? view_.follow(folder, link->target()) : std::nullopt;
  if (old && old->node->id() == located->node->id()) return;
  edit(folder.session, {.to = &folder}, [&](Changes& changes) {
    link != nullptr ? link->retarget(*located->node, changes) : node.addLink(name, *located->node, changes);
  });
}

void Editor::adopt(Inode& inode, Undo* undo) {
  Inode& folder = *inode.parent;
  Found entry = view_.findEntry(folder, inode.name);
  const bool standsForIt = entry.node && entry.node->kind() == inode.kind;
  if (standsForIt) {
    inodes_.bind(inode, entry);
    if (inode.kind == Kind::link) {
      if (entry.node->asLink()->target() != inode.content->bytes()) refresher_.notice(inode);
      inode.content = nullptr;
    }
    return;
  }
  if (!entry.node && undo != nullptr && *undo) {
    folder.directory->remnants[inode.name] = {.undo = std::exchange(*undo, nullptr), .takesFile = true};
  }
  Link* link = entry.node ? entry.node->asLink() : nullptr;
  const auto value = link != nullptr ? valueBehind(folder, *link) : std::nullopt;
  inode.standing = Standing::entry;
  refresher_.retire(inode, false);
  if (value && inode.opens != 0) inode.node = value->node;
}

void Editor::reinstate(Inode& file) {
  Inode& folder = *file.parent;
  const Remnant* remnant = remnantOf(folder, file.name, Kind::value);
  if (remnant != nullptr && wasReplaced(*remnant, file)) restore(folder, file.name);
  if (view_.findEntry(folder, file.name).node) adopt(file);
}

}  // namespace relicfs
