#pragma once

#include <mutex>
#include <string>

#include "relicfs/store/disk.h"

namespace relicfs {

// Makes this process a source's only writer. It locks the file or folder itself, so every path to it counts
// and nothing is left behind. A second mark tells a daemon that is serving from one that is about to end.
class WriteLock {
 public:
  explicit WriteLock(Disk& disk) : disk_(disk) {}

  // Locks what `path` now leads to, unless that is locked already. Waits for a daemon that is ending, and for
  // `patience` for one that is not; then throws std::system_error with EBUSY.
  void acquire(const std::string& path, Duration patience);
  void release();

  // Locks a file that is about to replace the locked one. Both stay locked until the next call.
  void extendTo(const std::string& path);
  // Lets go of the one of those two that `path` does not lead to.
  void settle(const std::string& path);

  // From now on others wait for this process instead of giving up.
  void announceEnd();

  // Waits while a daemon that has been unmounted finishes its last save of `path`.
  static void awaitLastSave(Disk& disk, const std::string& path);

 private:
  void markServing(const Descriptor& file) const;

  Disk& disk_;
  std::mutex mutex_;
  Descriptor held_;
  Descriptor next_;
  bool ending_ = false;
};

}  // namespace relicfs
