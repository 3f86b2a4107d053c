#include "creations.h"

#include "relicfs/tree/names/names.h"

namespace relicfs {

void Creations::requireNewName(Inode folder, const std::string& name, pid_t caller) {
  edits.requireOpenFolder(folder, caller);
  requireShortEnough(name);
  cache.catchUp(folder, name);
  const Inode taken = inodes.child(folder, name);
  if (taken && !taken.isHidden()) throw Error(EEXIST, "the name is taken");
  guesses.noteFree(caller, folder.number(), name, false);
}

void Creations::requireRoomForScratch(Inode folder, const std::string& name) {
  if (inodes.scratchCount() < limits::scratchCount) return;
  log.add(LogKind::outcome, "refused to make {}: the limit is {} scratch files",
          joinPath(folder.path(), name), limits::scratchCount);
  throw Error(ENOSPC, "there are too many scratch files");
}

Inode Creations::makeFile(Inode folder, const std::string& name, mode_t mode, bool exclusive, pid_t caller) {
  requireNewName(folder, name, caller);
  requireRoomForScratch(folder, name);
  Draft::Origin origin{clock.elapsed()};
  if (exclusive && edits.belongs(folder, name, Kind::value) &&
      guesses.noteExclusiveFile(caller, folder.number())) {
    const NodePtr there = tree.findEntry(folder, name).node;
    origin.meantAsNew = there && !there->traits().permanent;
  }
  const KernelCache::Refresh refresh(cache);
  edits.standIn(folder, name);
  const Inode file = inodeNames.addScratch(folder, name, Kind::value);
  Draft& draft = drafts.add(file, {}, mode & ALLPERMS, clock.now());
  draft.setOrigin(origin);
  return file;
}

// A process that unpacks an archive may have removed a link that conflicts with this one. That removal has
// been postponed, and is carried out now.
void Creations::storeLink(Inode folder, const std::string& name, std::string_view target, pid_t caller) {
  try {
    edits.storeLink(folder, name, target, caller);
  } catch (const NotYet&) {
    throw;
  } catch (const Refused&) {
    if (!guesses.isRestoring(caller) || !removals_.clearWayFor(folder, name, target)) throw;
    edits.storeLink(folder, name, target, caller);
  }
}

Inode Creations::addLink(Inode folder, const std::string& name, std::string_view target, bool belongs,
                         pid_t caller) {
  const KernelCache::Refresh refresh(cache);
  std::optional<NotYet> waits;
  logging("link", joinPath(folder.path(), name), [&] {
    try {
      if (belongs) storeLink(folder, name, target, caller);
    } catch (const NotYet& cause) {
      waits = cause;
    }
  });
  if (!folder.isEntry()) throw Error(ESTALE, "its folder is gone");
  const Inode link = inodeNames.addScratch(folder, name, Kind::link);
  drafts.add(link, std::string(target), ACCESSPERMS, clock.now());
  if (waits) arrivals.wait(link, *waits);
  inodes.hold(link);
  if (belongs && !waits) arrivals.join(link);
  return link;
}

Inode Creations::makeLink(Inode folder, const std::string& name, std::string_view target, pid_t caller) {
  requireNewName(folder, name, caller);
  const bool belongs = edits.belongs(folder, name, Kind::link);
  if (!belongs) requireRoomForScratch(folder, name);
  const Inode link = addLink(folder, name, target, belongs, caller);
  // The kernel needs an answer, even if the edit has already taken the name away again.
  if (link.isGone()) {
    inodes.unbind(link, Standing::unlinked);
    drafts.add(link, std::string(target), ACCESSPERMS, clock.now());
  }
  return link;
}

Inode Creations::makeFolder(Inode folder, const std::string& name, pid_t caller) {
  requireNewName(folder, name, caller);
  // A copy may bring a folder that its earlier files have brought into being.
  const NodePtr there = tree.findEntry(folder, name).node;
  if (there && there->kind() != Kind::folder) throw Error(EEXIST, "the name is taken");
  logging("make", joinPath(folder.path(), name), [&] {
    const KernelCache::Refresh refresh(cache);
    if (there) return;
    const FolderPtr node = tree.folderOf(folder);
    if (!tree.isWritable(folder)) throw Error(EACCES, "the folder is read-only");
    if (!node->fits(name, Kind::folder)) throw Error(EPERM, "this folder takes {}", node->pattern());
    requireDepth(folder, 1);
    refusingName([&] { edits.addFolder(folder, name); });
  });
  const Inode made = existing(folder, name);
  guesses.noteNewFolder(caller, made.number());
  for (const std::string& child : there ? std::vector<std::string>() : namesIn(*tree.folderOf(made))) {
    const Found entry = tree.findEntry(made, child);
    if (entry.node->kind() != Kind::folder && entry.node->traits().permanent)
      inodeNames.hide(made, child, entry);
  }
  arrivals.retryWaiting(folder);
  return made;
}

}  // namespace relicfs
