// Lists folders. A name's offset never changes, whatever comes and goes around it, so a listing that is under
// way neither skips nor repeats. The offsets live in the inodes' records; the lists of names here are only a
// cache of the latest folders.
#pragma once

#include <list>
#include <unordered_map>

#include "inode_table.h"

namespace relicfs {

class ShownTree;

class Listings {
 public:
  Listings(InodeTable& inodes, ShownTree& tree) : inodes_(inodes), tree_(tree) {}

  // Gives each entry after `offset`, with its own offset, until `visit` returns false. Returns how many names
  // the folder has.
  std::size_t list(Inode folder, std::uint64_t offset,
                   const std::function<bool(Inode, std::uint64_t)>& visit);
  // A name has come or gone in it.
  void outdate(Inode folder);
  void drop(Inode folder);

 private:
  struct Listed {
    std::string name;
    std::uint32_t offset;
  };
  struct Listing {
    InodeNumber folder;
    std::vector<Listed> names;
    bool isCurrent = false;
    bool isFinished = false;
  };
  using Queue = std::list<Listing>;

  Listing& open(Inode folder);
  void finish(Inode folder);
  void trim(Queue& queue, std::size_t most);
  void renew(Inode folder, Listing& listing);
  static void giveOffsets(std::vector<Listed>& names, std::uint64_t last);

  InodeTable& inodes_;
  ShownTree& tree_;
  // Those that somebody may be in the middle of, and those that were read to their end. The latest are last.
  Queue underWay_;
  Queue finished_;
  std::unordered_map<InodeNumber, Queue::iterator> places_;
};

}  // namespace relicfs
