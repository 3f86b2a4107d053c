#pragma once

#include <set>

#include "relicfs/workspace/keeper.h"
#include "relicfs/workspace/view.h"

namespace relicfs {

// What the kernel must be told to forget.
struct Notices {
  // Attributes, pages and listings. Sending these takes no lock that a waiting caller holds, so they can go
  // before the answer that causes them.
  std::vector<InodeNumber> inodes;
  // Names in folders. These must wait for that answer; until then the old inode answers ESTALE.
  std::vector<std::pair<InodeNumber, std::string>> entries;
};

// Where a change came from.
struct Origin {
  // A removal or a save does not bring hidden files back.
  bool reveals = true;
  // The file that was written, which sees to itself.
  const Inode* writer = nullptr;
  // The folders in which the kernel itself adds or removes a name.
  const Inode* from = nullptr;
  const Inode* to = nullptr;
};

// Brings the inodes up to date with their documents, and collects the notices for the kernel.
class Refresher {
 public:
  Refresher(Surroundings& around, InodeTable& inodes, ShownTree& view, Keeper& keeper)
      : around_(around), inodes_(inodes), view_(view), keeper_(keeper) {}

  void apply(Session& session, const Changes& changes, const Origin& origin);
  // Looks again at all of a document that has been read anew.
  void renewDocument(Session& session);
  // Looks again at an inode and all below it.
  void renew(Inode& inode, const Origin& origin = {});
  // Looks again at the names in a folder.
  void renewNames(Inode& folder, const Origin& origin = {});
  // Looks at the large folders that a flood of names coming or going has put off, so that it does not take
  // quadratic time.
  void catchUp();

  // Takes an inode's name away, and those of all below it. Unless the kernel is doing the same, it is told.
  void retire(Inode& inode, bool kernelKnows);
  void orphanChildren(Inode& folder);
  // Lets a hidden entry show again.
  void reveal(Inode& hidden) { retire(hidden, false); }
  void notice(Inode& inode);
  Notices takeNotices() { return std::exchange(notices_, {}); }

 private:
  // False if it was retired, or has been renewed with all below it.
  bool verify(Inode& inode, const Origin& origin);
  void renewItself(Inode& inode);
  void renewContent(Inode& file);
  void orphan(Inode& inode, bool kernelKnows);

  Surroundings& around_;
  InodeTable& inodes_;
  ShownTree& view_;
  Keeper& keeper_;
  Notices notices_;
  std::set<InodeNumber> putOff_;
  Duration busyUntil_ = Duration::min();
};

}  // namespace relicfs
