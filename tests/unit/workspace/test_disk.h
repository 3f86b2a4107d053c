#pragma once

#include <functional>
#include <map>
#include <set>

#include "relicfs/store/disk.h"

namespace relicfs::test {

// A disk that can fail any call, and knows at each what a power cut could leave of the files below one
// folder.
class TestDisk final : public Disk {
 public:
  // Files by their paths from that folder.
  using State = std::map<std::string, std::string>;

  // What is there now counts as durable.
  explicit TestDisk(std::string folder);

  // Runs before each call, and in the middle of each write. It may throw.
  std::function<void()> beforeCall;
  // Has new files seem to be another group's than the ones that they replace.
  bool keepsNoOwner = false;

  // Every outcome of a cut now. Each change of a name that has not been synced may be lost or not, and bytes
  // that have not been synced may be there, be missing or read as zeros.
  std::set<State> outcomes();
  // Makes the folder hold exactly those files.
  static void restore(const std::string& folder, const State& state);

  Descriptor open(const std::string& path, int flags, mode_t mode) override;
  std::size_t read(const Descriptor& file, std::uint64_t offset, char* into, std::size_t length) override;
  void write(const Descriptor& file, std::uint64_t offset, std::string_view bytes) override;
  void truncate(const Descriptor& file, std::uint64_t size) override;
  void sync(const Descriptor& file) override;
  void copyIdentity(const Descriptor& from, const Descriptor& to) override;
  void setModified(const Descriptor& file, Time time) override;
  void rename(const std::string& from, const std::string& to, bool replace) override;
  void remove(const std::string& path) override;
  void makeFolder(const std::string& path, mode_t mode) override;
  FileInfo info(const Descriptor& file) override;
  std::optional<FileInfo> info(const std::string& path) override;

 private:
  using Names = std::map<std::string, ino_t>;
  // Names that change together; 0 for one that goes.
  struct NameChange {
    std::string folder;
    Names names;
  };
  struct File {
    // Held open, so that its number is not used again and its bytes can be read after it is removed.
    Descriptor descriptor;
    std::string synced;
  };

  void call();
  bool watches(const std::string& path) const { return path.starts_with(folder_ + '/'); }
  ino_t track(const std::string& path);
  void scan(const std::string& folder);
  std::string bytesOf(ino_t file);
  void noteNames(const Names& names);
  void addOutcomes(const Names& names, std::set<State>& states);

  Disk plain_;
  std::string folder_;
  std::map<ino_t, File> files_;
  Names durable_;
  std::vector<NameChange> pending_;
};

}  // namespace relicfs::test
