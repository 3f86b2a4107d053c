// Gives inodes their names, moves them, hides them and takes them away. It changes no document.
#pragma once

#include "pending_notices.h"

namespace relicfs {

class KeptTexts;
class Listings;
class ShownTree;
struct Found;

class InodeNames {
 public:
  InodeNames(InodeTable& inodes, ShownTree& tree, Listings& listings, Drafts& drafts, PendingNotices& notices,
             KeptTexts& kept)
      : inodes_(inodes), tree_(tree), listings_(listings), drafts_(drafts), notices_(notices), kept_(kept) {}

  // Makes a scratch inode, in place of a hidden one of that name.
  Inode addScratch(Inode folder, std::string_view name, Kind kind);
  // Gives an inode a name, in place of any that has it. The kernel does the same by itself.
  void place(Inode inode, Inode folder, std::string_view name);
  // Leaves an inode as scratch without a name, to be placed or retired. The kernel takes the name away too.
  void unname(Inode inode);
  // Takes an inode's name away for good, and those of all below it. Unless the kernel is doing the same, it
  // is told. For a hidden inode, this lets the entry show again.
  void retire(Inode inode, bool kernelKnows);
  // Makes an inode show the entry of its name.
  void adopt(Inode inode, const Found& entry);
  // Hides an entry whose name has no inode.
  Inode hide(Inode folder, std::string_view name, const Found& entry);
  // Frees the inodes that nobody needs.
  void sweep();

 private:
  void orphan(Inode inode, bool kernelKnows);

  InodeTable& inodes_;
  ShownTree& tree_;
  Listings& listings_;
  Drafts& drafts_;
  PendingNotices& notices_;
  KeptTexts& kept_;
};

}  // namespace relicfs
