#include "renames.h"

#include "relicfs/tree/names/names.h"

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

void Renames::rename(Inode folder, const std::string& name, Inode to, const std::string& newName,
                     bool replace, pid_t caller) {
  const Inode inode = existing(folder, name);
  requireShortEnough(newName);
  edits.requireOpenFolder(folder, inode.isScratch() ? caller : 0);
  edits.requireOpenFolder(to, inode.isScratch() ? caller : 0);
  cache.catchUp(to, newName);
  const Inode target = tree.lookup(to, newName);
  if (target && !replace) throw Error(EEXIST, "the name is taken");
  if (target == inode) return;
  if (target && (target.kind() == Kind::folder) != (inode.kind() == Kind::folder))
    throw Error(inode.kind() == Kind::folder ? ENOTDIR : EISDIR,
                "a folder and a file cannot replace each other");
  for (Inode above = to; above; above = above.parent()) {
    if (above == inode) throw Error(EINVAL, "a folder cannot move into itself");
  }
  guesses.noteFree(caller, to.number(), newName, false);
  if (inode.isScratch()) return renameScratch(inode, to, newName, caller);
  if (tree.topOf(folder) != tree.topOf(to))
    throw Error(EXDEV, "nothing is renamed from one document into another");
  logging("rename", fmt::format("{} to {}", inode.path(), joinPath(to.path(), newName)), [&] {
    if (target && target.isEntry() && tree.folderOf(folder)->isOrdered(name) &&
        tree.folderOf(to)->isOrdered(newName))
      throw Error(EEXIST, "that would replace another entry; a free number such as 2.5 puts it between two");
    inode.kind() == Kind::folder ? renameFolder(inode, to, newName) : renameEntry(inode, to, newName, caller);
  });
}

void Renames::storeAs(Inode file, Inode to, const std::string& newName, pid_t caller) {
  // Whoever has the old file open goes on seeing the old text.
  const Inode old = tree.lookup(to, newName);
  if (old) arrivals.prepareToLose(old);
  Draft& draft = *drafts.of(file);
  const Draft::Origin origin = draft.origin();
  draft.setOrigin({.renamed = true});
  bool wasMerged = false;
  try {
    if (draft.phase() == Draft::Phase::broken) throw Error(draft.refusal());
    wasMerged = arrivals.store(file, to, newName, caller);
  } catch (...) {
    draft.setOrigin(origin);
    if (old) drafts.dropIfIdle(old);
    throw;
  }
  inodeNames.place(file, to, newName);
  arrivals.join(file, wasMerged);
  arrivals.endDraft(file);
}

void Renames::renameScratch(Inode file, Inode to, const std::string& newName, pid_t caller) {
  // An entry in whose place it stood shows again.
  if (tree.findEntry(file.parent(), file.name()).node) notices.expire(file.parent());
  const Inode target = tree.lookup(to, newName);
  if (!(target && target.isEntry()) && !edits.belongs(to, newName, file.kind()))
    return inodeNames.place(file, to, newName);
  const bool isNew = !tree.findEntry(to, newName).node;
  const std::string path = joinPath(to.path(), newName);
  try {
    return storeAs(file, to, newName, caller);
  } catch (const NotYet& cause) {
    if (isNew) {
      inodeNames.place(file, to, newName);
      drafts.of(file)->accept(std::nullopt);
      arrivals.wait(file, cause);
      return arrivals.endDraft(file);
    }
    log.add(LogKind::outcome, "refused {}: {}", path, cause.what());
    throw;
  } catch (...) {
    const Error error = currentError();
    const Draft* draft = file.kind() == Kind::value && error.code() != EACCES ? drafts.of(file) : nullptr;
    draft != nullptr ? void(kept.refused(path, error.what(), draft->bytes(), {}))
                     : log.add(LogKind::outcome, "refused {}: {}", path, error.what());
    throw;
  }
}

void Renames::renameEntry(Inode entry, Inode to, const std::string& newName, pid_t caller) {
  const Inode folder = entry.parent();
  const std::string name(entry.name());
  const Inode target = tree.lookup(to, newName);
  const bool belongs = (target && target.isEntry()) || edits.belongs(to, newName, entry.kind());
  if (entry.isTop() && (belongs || to != folder || !Guesses::isMovingAside(name, newName)))
    throw Error(EPERM, "a document cannot be removed or renamed");
  if (belongs && tryMove(entry, to, newName)) return;
  arrivals.copyOut(entry);
  try {
    removals_.takeOut(entry, 0);
  } catch (...) {
    drafts.dropIfIdle(entry);
    throw;
  }
  arrivals.forgetCloses(entry);
  if (!belongs) {
    const KernelCache::Refresh refresh(cache);
    inodeNames.place(entry, to, newName);
    // An editor is about to write a new file under the old name.
    if (to == folder && Guesses::backedUpName(newName) == name)
      arrivals.leaveWritersBehind(entry, {folder.number(), name, true});
    return;
  }
  try {
    storeAs(entry, to, newName, caller);
  } catch (...) {
    if (entry.parent() || !entry.isScratch()) throw;
    removals_.putBack(folder, name);
    inodeNames.place(entry, folder, name);
    arrivals.rejoin(entry);
    throw;
  }
}

bool Renames::tryMove(Inode entry, Inode to, const std::string& newName) {
  const FolderPtr destination = tree.folderOf(to);
  if (tree.nodeOf(entry).node->traits().permanent || !destination->fits(newName, entry.kind()) ||
      destination->find(newName) || !edits.move(entry.parent(), std::string(entry.name()), to, newName)) {
    return false;
  }
  {
    const KernelCache::Refresh refresh(cache);
    inodeNames.place(entry, to, newName);
  }
  // It may be another node now, as after a change of type.
  cache.recheck(entry);
  arrivals.retryWaiting(to);
  return true;
}

void Renames::renameFolder(Inode entry, Inode to, const std::string& newName) {
  const FolderPtr destination = tree.folderOf(to);
  if (entry.isTop() || entry.name() == controlFolderName)
    throw Error(EPERM, "a document cannot be removed or renamed");
  if (!destination->fits(newName, Kind::folder))
    throw Error(EPERM, "that folder takes {}", destination->pattern());
  if (to != entry.parent()) requireDepth(to, heightOf(*tree.folderOf(entry)));
  const Inode old = tree.lookup(to, newName);
  if (old) {
    removals_.requireEmpty(old);
    edits.remove(to, newName);
  }
  try {
    if (!refusingName([&] { return tryMove(entry, to, newName); }))
      throw Error(EPERM, "this folder cannot move there");
  } catch (...) {
    if (old) edits.restore(to, newName);
    throw;
  }
}

}  // namespace relicfs
