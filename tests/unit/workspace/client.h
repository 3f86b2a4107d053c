#pragma once

#include <map>

#include "relicfs/workspace/workspace.h"
#include "support/manual_clock.h"

namespace relicfs::test {

// Uses a workspace by paths, making the calls that the kernel would make for a program.
class Client {
 public:
  // A folder is "/" and a link is its target after "-> ".
  using Tree = std::map<std::string, std::string>;

  Client(Disk& disk, const Settings& settings) : workspace(disk, clock, settings) {}

  // Null if there is none.
  Inode* find(const std::string& path);
  // What is below a folder, by paths from there.
  Tree tree(const std::string& top = {});
  std::vector<std::string> list(const std::string& folder);
  std::string read(const std::string& path);

  // Opens for overwriting, creating it if need be.
  Inode& open(const std::string& path);
  // Opens, writes, closes and releases. Throws what the write or the close throws.
  void write(const std::string& path, std::string_view bytes);
  void makeFolder(const std::string& path);
  void makeLink(const std::string& path, const std::string& target);
  void rename(const std::string& path, const std::string& newPath);
  // As `rm -r`.
  void remove(const std::string& path);

  // Lets time pass, and does what has become due.
  void wait(Duration time);
  // The errno of a save that fails, or 0.
  int sync();
  // As the kernel does when memory is short.
  void forgetAll();

  ManualClock clock;
  Workspace workspace;

 private:
  Inode& at(const std::string& path);
  Inode& folderOf(const std::string& path);
};

}  // namespace relicfs::test
