// Uses a workspace by paths, as the kernel would for a program. Like the kernel, it remembers every name,
// size, text and listing until it is told to forget it, so a notice that is missing shows as a wrong answer.
#pragma once

#include <map>
#include <unordered_map>

#include "relicfs/workspace/workspace.h"
#include "support/manual_clock.h"

namespace relicfs::test {

class Client {
 public:
  // A folder is "/" and a link is its target after "-> ".
  using Tree = std::map<std::string, std::string>;

  Client(Disk& disk, const Settings& settings);

  // 0 if there is none.
  InodeNumber find(const std::string& path);
  // What is below a folder, by paths from there.
  Tree tree(const std::string& top = {});
  std::vector<std::string> list(const std::string& folder);
  // A file's bytes or a link's target.
  std::string read(const std::string& path);
  Kind kindOf(const std::string& path) { return cached_.at(at(path)).kind; }
  // The paths at which what it remembers is no longer what the workspace says.
  std::vector<std::string> stalePaths();

  // One system call each. Opening creates the file if need be, and the other calls go through the handle
  // that was opened last.
  InodeNumber open(const std::string& path, Access access = Access::overwrite, bool exclusive = false);
  void writeAt(InodeNumber file, std::uint64_t offset, std::string_view bytes);
  void truncate(InodeNumber file, std::uint64_t size);
  void close(InodeNumber file);
  void fsync(InodeNumber file);
  void release(InodeNumber file, bool wasWriter = true);
  void makeFolder(const std::string& path);
  void makeLink(const std::string& path, const std::string& target);
  void rename(const std::string& path, const std::string& newPath);
  // unlink or rmdir.
  void removeOne(const std::string& path);

  // Opens, writes, closes and releases. Throws what the write or the close throws.
  void write(const std::string& path, std::string_view bytes);
  // As `rm -r`.
  void remove(const std::string& path);

  // Lets time pass, and does what has become due.
  void wait(Duration time);
  // The errno of a save that fails, or 0.
  int sync();
  Account prepareEnd();
  // As the kernel does when memory is short.
  void forgetAll();
  // Whether an edit has asked to be saved at once since the last call.
  bool takeUrgency() { return std::exchange(urgent_, false); }

  ManualClock clock;
  std::string log;
  Workspace workspace;
  // The process that makes the calls. It never lists a folder.
  pid_t caller = 0;
  std::size_t requests = 0;

 private:
  struct Cached {
    Kind kind = Kind::folder;
    std::uint64_t lookups = 0;
    std::vector<Handle> readers;
    std::vector<Handle> writers;
    std::optional<std::string> bytes;
    std::optional<std::vector<std::string>> listing;
    std::map<std::string, InodeNumber> children;
  };

  // Makes one request, and acts on its notices. `answered` runs before those about names.
  void request(const std::function<void()>& act, const std::function<void()>& answered = {});
  InodeNumber child(InodeNumber folder, const std::string& name);
  std::vector<std::string> list(InodeNumber folder);
  std::string read(InodeNumber number);
  Handle writerOf(InodeNumber file) {
    return cached_.at(file).writers.empty() ? 0 : cached_.at(file).writers.back();
  }
  InodeNumber at(const std::string& path);
  void learn(InodeNumber folder, const std::string& name, InodeNumber number);
  void make(const std::string& path, const std::function<InodeNumber(InodeNumber, const std::string&)>& act);
  std::string fetch(InodeNumber number);
  void findStale(InodeNumber number, const std::string& path, std::vector<std::string>& paths);

  std::unordered_map<InodeNumber, Cached> cached_{{rootNumber, {}}};
  bool urgent_ = false;
};

}  // namespace relicfs::test
