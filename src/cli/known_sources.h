// What the commands of the history share: they take a path on disk or in a mount, which may be gone, and
// they work beside the mounts that show it.
#pragma once

#include "relicfs/mount/sources.h"
#include "relicfs/workspace/versions.h"

namespace relicfs::cli {

// Throws UsageError.
VersionName versionNamed(const std::string& typed);
// "version 3 of 2026-12-24 10:15:02".
std::string describe(const Version& version);

class KnownSources {
 public:
  // Has every mount that shows the path save its edits first.
  explicit KnownSources(const std::string& typed, ReadingWishes wishes = {});

  // The source or the folder on disk.
  const std::string& path() const { return path_; }
  bool isFolder() const { return isFolder_; }
  // The source, or those below the folder that the history knows.
  std::vector<std::string> sources();
  // A source's path, by way of what the user has typed.
  std::string shown(const std::string& source) const;
  // Whether a mount lies on top of it, so that only that daemon can see it.
  bool isCovered(const std::string& source) const { return disk_.coverOf(source) != nullptr; }

  History& history() { return history_; }
  // They have been compared with the disk.
  Versions versionsOf(const std::string& source);
  // Through the mount that is its writer, if there is one.
  Restored restore(const std::string& source, std::int64_t number);
  // Has the mounts save their edits, and show what has changed.
  void syncMounts() const;

 private:
  // Sees nothing where a mount has taken the place of the sources.
  class UncoveredDisk final : public Disk {
   public:
    const std::string* coverOf(const std::string& path) const;
    std::optional<FileInfo> info(const std::string& path) override;
    using Disk::info;

    std::vector<std::string> covers;
  };

  std::string typed_;
  std::string path_;
  bool isInMount_ = false;
  std::vector<std::string> mounts_;
  ReadingWishes wishes_;
  std::string stateRoot_;
  UncoveredDisk disk_;
  History history_{disk_, stateRoot_};
  bool isFolder_ = false;
};

}  // namespace relicfs::cli
