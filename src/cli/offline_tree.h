#pragma once

#include "commands.h"
#include "relicfs/workspace/workspace.h"

namespace relicfs::cli {

// The tree that a read-only mount of a source would show, without the kernel.
class OfflineTree {
 public:
  // Throws if the source cannot be shown.
  explicit OfflineTree(const Arguments& arguments);

  ShownTree& view() { return workspace_.view; }
  // Gives `visit` every listed entry and its path, each folder before what it holds.
  void walk(const std::function<void(Inode&, const std::string&)>& visit);
  // Where a path from the top leads, through every link; null if nowhere in the tree. A name may be a shell
  // pattern that matches one entry.
  Inode* find(std::string_view path);
  // Gives `visit` a file's bytes, a part at a time.
  void readThrough(Inode& file, const std::function<void(std::string_view)>& visit);

 private:
  Inode* findChild(Inode& folder, const std::string& pattern);
  void walkFolder(Inode& folder, const std::string& path,
                  const std::function<void(Inode&, const std::string&)>& visit);

  Disk disk_;
  Clock clock_;
  Workspace workspace_;
};

}  // namespace relicfs::cli
