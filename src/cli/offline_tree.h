// The tree that a mount of a source would show, for the commands that need no kernel.
#pragma once

#include "relicfs/workspace/workspace.h"

namespace relicfs::cli {

class OfflineTree {
 public:
  struct Entry {
    InodeNumber number;
    Kind kind;
    // From the top.
    std::string path;
    Time modified;
  };

  // Throws if the source cannot be shown. `echo` gets each line of the log; by default, the user hears only
  // of a folder's damaged files.
  explicit OfflineTree(const Settings& settings, Echo echo = {});

  Workspace& workspace() { return workspace_; }
  // Whether the source is a folder of files, or is shown as one because a view stands in its place.
  bool isFolderOfFiles() { return workspace_.formatOf(rootNumber).empty(); }
  // Gives `visit` every listed entry, each folder before what it holds.
  void walk(const std::function<void(const Entry&)>& visit) { walkFolder(rootNumber, "", visit); }
  bool isEmpty(InodeNumber folder);
  // Where a path from the top leads, through every link; none if nowhere in the tree. A name may be a shell
  // pattern that matches one entry.
  std::optional<Entry> find(std::string_view path);
  // The file at a path, or without one the document's view. Throws, saying what is amiss.
  Entry requireFile(const std::string& path, const View& view);
  // Gives `visit` a file's bytes, a part at a time.
  void readThrough(InodeNumber file, const std::function<void(std::string_view)>& visit);
  std::string readAll(InodeNumber file);

 private:
  InodeNumber findChild(InodeNumber folder, const std::string& pattern);
  void walkFolder(InodeNumber folder, const std::string& path,
                  const std::function<void(const Entry&)>& visit);

  Disk disk_;
  Clock clock_;
  Workspace workspace_;
};

}  // namespace relicfs::cli
