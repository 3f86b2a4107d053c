// Makes this process a source's only writer.
//
// On a local disk the lock is on the file or folder itself, so every path to it counts and nothing is left
// behind. On a shared file system the source must not be held open, and a folder's lock would not leave this
// machine, so the lock is on a hidden file beside the source. Each kind of holder also looks for the other,
// since a server's local disk is its clients' share. A second mark tells a daemon that is serving from one
// that is about to end, and a lock with neither mark is another program's.
#pragma once

#include <mutex>
#include <string>

#include "relicfs/store/disk.h"

namespace relicfs {

class WriteLock {
 public:
  explicit WriteLock(Disk& disk) : disk_(disk) {}
  ~WriteLock() { release(); }
  WriteLock(const WriteLock&) = delete;
  WriteLock& operator=(const WriteLock&) = delete;

  // Locks what `path` now leads to, unless that is locked already. Waits for a daemon that is ending, and for
  // `patience` for any other holder; then throws std::system_error with EBUSY.
  void acquire(const std::string& path, Duration patience);
  void release() noexcept;
  // False if the file system has no locks, or keeps them from other machines.
  bool isReliable() const { return reliable_; }

  // Locks a file that is about to replace the locked one. Both stay locked until the next call.
  void extendTo(const std::string& path);
  // Lets go of the one of those two that `path` does not lead to.
  void settle(const std::string& path);

  // From now on others wait for this process instead of giving up.
  void announceEnd();

  // Waits while a daemon that has been unmounted finishes its last save of `path`, and briefly for any other
  // holder.
  static void awaitLastSave(Disk& disk, const std::string& path);
  // Throws std::system_error with EBUSY if another program has a write lock of fcntl(2) on a part of the
  // file.
  static void requireNoOtherWriter(Disk& disk, const std::string& path);

 private:
  void letGo() noexcept;

  Disk& disk_;
  std::mutex mutex_;
  Descriptor held_;
  Descriptor next_;
  // Whether `held_` is a file beside the source.
  bool beside_ = false;
  bool reliable_ = true;
  bool ending_ = false;
};

}  // namespace relicfs
