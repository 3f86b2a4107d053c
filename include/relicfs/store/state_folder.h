// Where one mount puts what must not be lost. Nothing is made until it is needed, and only its user can
// look inside. Safe to call from any thread.
#pragma once

#include <cstdint>
#include <mutex>
#include <string>

#include "relicfs/store/disk.h"

namespace relicfs {

class StateFolder {
 public:
  // Larger sources are not kept before their first save.
  static constexpr std::uint64_t largestOriginal = std::uint64_t{64} << 20;
  static constexpr std::uint64_t mostOriginalBytes = std::uint64_t{1} << 30;
  static constexpr std::chrono::days oldestOriginal{30};

  // `root` is absolute; `label` tells this mount from others.
  StateFolder(Disk& disk, const Clock& clock, std::string root, const std::string& label);

  // `$XDG_STATE_HOME/relicfs`, or its default.
  static std::string defaultRoot();

  // A free path, in a folder that exists, for a user's text or document. These are never pruned.
  std::string placeFor(std::string_view kind, std::string_view name);
  // The same for a source as it was before its first save. Earlier mounts' originals may go to make room.
  std::string placeForOriginal(std::string_view name, std::uint64_t size);

  // This mount's folders; empty until they are made.
  std::string keptFolder() const;
  std::string originalsFolder() const;

 private:
  std::string makeOwnFolder(std::string_view group);
  void prune(std::uint64_t room);
  std::uint64_t sizeOf(const std::string& path);

  Disk& disk_;
  const Clock& clock_;
  std::string root_;
  std::string name_;
  mutable std::mutex mutex_;
  std::string kept_;
  std::string originals_;
  // Bytes that fit before pruning is due again.
  std::uint64_t room_ = 0;
};

// A moment in local time, by a format of strftime.
std::string showTime(Time time, const char* format = "%F %T");

}  // namespace relicfs
