#include "inode_names.h"

#include "../documents/kept_texts.h"
#include "listings.h"
#include "shown_tree.h"

namespace relicfs {

Inode InodeNames::addScratch(Inode folder, std::string_view name, Kind kind) {
  if (const Inode old = inodes_.child(folder, name)) retire(old, old.isHidden());
  listings_.outdate(folder);
  return inodes_.add(folder, name, kind);
}

void InodeNames::place(Inode inode, Inode folder, std::string_view name) {
  if (const Inode old = inodes_.child(folder, name); old && old != inode) retire(old, true);
  if (inode.parent()) listings_.outdate(inode.parent());
  listings_.outdate(folder);
  inodes_.detach(inode);
  inodes_.attach(inode, folder, name);
  tree_.noteEdit();
}

void InodeNames::unname(Inode inode) {
  for (const Inode child : inode.children()) orphan(child, false);
  listings_.outdate(inode.parent());
  inodes_.detach(inode);
  tree_.unbind(inode, Standing::scratch);
}

void InodeNames::adopt(Inode inode, const Found& entry) {
  // Scratch is always listed, but an entry may only be found by its name.
  if (inode.isScratch()) {
    listings_.outdate(inode.parent());
    notices_.expire(inode.parent());
  }
  tree_.bind(inode, entry);
}

Inode InodeNames::hide(Inode folder, std::string_view name, const Found& entry) {
  const Inode hidden = addScratch(folder, name, entry.node->kind());
  tree_.bind(hidden, entry, Standing::hidden);
  return hidden;
}

void InodeNames::retire(Inode inode, bool kernelKnows) {
  if (const Inode folder = inode.parent()) {
    listings_.outdate(folder);
    if (!kernelKnows) notices_.expire(folder);
    if (!kernelKnows) notices_.expireName(inode);
  }
  orphan(inode, kernelKnows);
}

void InodeNames::orphan(Inode inode, bool kernelKnows) {
  for (const Inode child : inode.children()) orphan(child, false);
  if (!kernelKnows) notices_.expire(inode);
  if (Draft* draft = drafts_.of(inode)) {
    draft->notePath(inode.path());
    if (!kernelKnows && inode.isScratch()) kept_.keepScratch(inode.path(), draft->bytes());
  }
  if (inode.kind() == Kind::folder) listings_.drop(inode);
  inodes_.detach(inode);
  tree_.unbind(inode, kernelKnows ? Standing::unlinked : Standing::lost);
  drafts_.dropIfIdle(inode);
}

void InodeNames::sweep() {
  inodes_.sweep([this](Inode inode) {
    tree_.release(inode);
    inode.kind() == Kind::folder ? listings_.drop(inode) : drafts_.drop(inode);
  });
}

}  // namespace relicfs
