// Does the work that a walk or a search is about to ask for, while its program is busy with the last answer.
#pragma once

#include "inode_table.h"

namespace relicfs {

class Listings;
class ShownTree;

class ReadAhead {
 public:
  ReadAhead(InodeTable& inodes, ShownTree& tree, Listings& listings)
      : inodes_(inodes), tree_(tree), listings_(listings) {}

  // If a folder that has been listed looks like part of a walk through large ones, makes the next one's
  // inodes.
  void afterListing(Inode listed);
  // The bytes of a few small files after `last` that the kernel knows and has not read; moves `last` on. At
  // the end of a mounted folder's subfolder, it opens the next one's documents instead.
  std::vector<Pages> pagesAfter(Inode& last);
  // Lets go of the inodes that were made ahead.
  void drop();

 private:
  void prepareNext(Inode done, std::size_t most);

  InodeTable& inodes_;
  ShownTree& tree_;
  Listings& listings_;
  // The parent of the last folder that a walk or a search was done with.
  InodeNumber walkedIn_ = 0;
  std::vector<InodeNumber> held_;
};

}  // namespace relicfs
