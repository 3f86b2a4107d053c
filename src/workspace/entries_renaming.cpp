// Renaming, which is how most editors save.
#include "relicfs/workspace/entries.h"
#include "relicfs/workspace/failure.h"

namespace relicfs {
namespace {

// The levels of folders from this one down.
std::size_t heightOf(const Folder& folder) {
  std::size_t below = 0;
  if (folder.folderCount() == 0) return 1;
  folder.list([&](std::string_view name) {
    const NodePtr entry = folder.find(name);
    if (const Folder* inner = entry->asFolder()) below = std::max(below, heightOf(*inner));
  });
  return below + 1;
}

}  // namespace

void Entries::rename(Inode& folder, const std::string& name, Inode& to, const std::string& newName,
                     bool replace) {
  Inode& inode = existing(folder, name);
  editor_.requireOpenFolder(folder);
  editor_.requireOpenFolder(to);
  const Inode* target = view_.lookup(to, newName);
  if (target != nullptr && !replace) throw Error(EEXIST, "the name is taken");
  if (target == &inode) return;
  if (target != nullptr && (target->kind == Kind::folder) != (inode.kind == Kind::folder)) {
    throw Error(inode.kind == Kind::folder ? ENOTDIR : EISDIR,
                "a folder and a file cannot replace each other");
  }
  for (const Inode* above = &to; above != nullptr; above = above->parent) {
    if (above == &inode) throw Error(EINVAL, "a folder cannot move into itself");
  }
  if (inode.standing == Standing::scratch) return renameScratch(inode, to, newName);
  if (folder.session != to.session) throw Error(EXDEV, "nothing is renamed from one document into another");
  logging("rename", fmt::format("{} to {}", inode.path(), joinPath(to.path(), newName)), [&] {
    if (target != nullptr && target->standing == Standing::entry && view_.folderOf(folder).isOrdered(name) &&
        view_.folderOf(to).isOrdered(newName)) {
      throw Error(EEXIST, "that would replace another entry; a free number such as 2.5 puts it between two");
    }
    inode.kind == Kind::folder ? renameFolder(inode, to, newName) : renameEntry(inode, to, newName);
  });
}

void Entries::place(Inode& inode, Inode& to, const std::string& newName) {
  if (const auto old = to.directory->children.find(newName); old != to.directory->children.end()) {
    refresher_.retire(*old->second, true);
  }
  if (inode.parent != nullptr) inode.parent->directory->listingCurrent = false;
  to.directory->listingCurrent = false;
  inodes_.detach(inode);
  inodes_.attach(inode, to, newName);
  if (inode.standing == Standing::scratch) inodes_.unbind(inode, to.session);
}

void Entries::renameScratch(Inode& file, Inode& to, const std::string& newName) {
  if (!editor_.belongs(to, newName, file.kind)) return place(file, to, newName);
  const std::string path = joinPath(to.path(), newName);
  Inode* old = view_.lookup(to, newName);
  const bool isNew = !view_.findEntry(to, newName).node;
  Undo undo;
  try {
    if (const Draft* draft = file.draft(); draft != nullptr && draft->rejected)
      throw Error(draft->refusal.value());
    undo = storeOver(old, to, newName, file);
  } catch (const NotYet& wait) {
    if (!isNew) refuseRename(file, path, wait);
    place(file, to, newName);
    return files_.offer(file);
  } catch (...) {
    refuseRename(file, path, currentError());
  }
  place(file, to, newName);
  files_.join(file, std::move(undo));
  files_.endDraft(file);
}

Undo Entries::storeOver(Inode* old, Inode& to, const std::string& newName, Inode& file) {
  if (old == nullptr || old->standing != Standing::entry)
    return editor_.store(to, newName, file, file.content->bytes());
  // Whoever has the old file open goes on seeing the old text, and the kernel drops its name by itself.
  files_.prepareToLose(*old);
  old->standing = Standing::scratch;
  try {
    Undo undo = editor_.store(to, newName, file, file.content->bytes());
    old->standing = Standing::entry;
    return undo;
  } catch (...) {
    old->standing = Standing::entry;
    Files::dropIdleContent(*old);
    throw;
  }
}

void Entries::refuseRename(const Inode& file, const std::string& path, const Error& error) {
  std::string keptAt;
  if (file.kind == Kind::value && error.code() != EACCES) {
    keeper_.refused(path, error.what(), file.content->bytes(), keptAt);
  } else {
    around_.log.add("refused {}: {}", path, error.what());
  }
  throw Error(error);
}

void Entries::renameEntry(Inode& entry, Inode& to, const std::string& newName) {
  Inode& folder = *entry.parent;
  const std::string name = entry.name;
  const bool belongs = editor_.belongs(to, newName, entry.kind);
  if (entry.isPortal() && (belongs || &to != &folder || newName.find(name) == std::string::npos)) {
    throw Error(EPERM, "a document cannot be removed or renamed");
  }
  if (belongs && tryMove(entry, to, newName)) return;
  moveAway(entry);
  if (!belongs) return place(entry, to, newName);
  Undo undo;
  try {
    undo = storeOver(view_.lookup(to, newName), to, newName, entry);
  } catch (...) {
    editor_.restore(folder, name);
    place(entry, folder, name);
    editor_.adopt(entry);
    files_.endDraft(entry);
    throw;
  }
  place(entry, to, newName);
  files_.join(entry, std::move(undo));
  files_.endDraft(entry);
}

void Entries::moveAway(Inode& entry) {
  files_.takeContent(entry);
  removeEntry(entry);
  if (Draft* draft = entry.draft()) draft->undo = nullptr;
}

bool Entries::tryMove(Inode& entry, Inode& to, const std::string& newName) {
  Inode& folder = *entry.parent;
  Folder& destination = view_.folderOf(to);
  if (view_.nodeOf(entry).traits().permanent || !destination.fits(newName, entry.kind) ||
      destination.find(newName)) {
    return false;
  }
  bool moved = false;
  editor_.edit(folder.session, {.from = &folder, .to = &to}, [&](Changes& changes) {
    moved = view_.folderOf(folder).move(std::string(entry.name), destination, newName, changes);
    if (!moved) return;
    to.directory->remnants.erase(newName);
    place(entry, to, newName);
    // It may be another node now, as after a change of type.
    changes.add(entry.id);
  });
  if (moved) files_.retryWaiting(&to);
  return moved;
}

void Entries::renameFolder(Inode& entry, Inode& to, const std::string& newName) {
  Folder& destination = view_.folderOf(to);
  if (entry.isPortal() || entry.name == controlFolderName)
    throw Error(EPERM, "a document cannot be removed or renamed");
  if (!destination.fits(newName, Kind::folder)) throw Refused("that folder takes {}", destination.pattern());
  if (&to != entry.parent) requireDepth(to, heightOf(view_.folderOf(entry)));
  Inode* old = view_.lookup(to, newName);
  if (old != nullptr) {
    requireEmpty(*old);
    editor_.remove(*old);
    refresher_.retire(*old, false);
  }
  try {
    if (!tryMove(entry, to, newName)) throw Error(EPERM, "this folder cannot move there");
  } catch (...) {
    if (old != nullptr) editor_.restore(to, newName);
    throw;
  }
}

}  // namespace relicfs
