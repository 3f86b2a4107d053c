// A second process that lets a killed daemon die. A notice to the kernel may wait, beyond the reach of
// SIGKILL, for a lock whose holder waits for one of our answers. The threads that would answer are dead by
// then, and the connection lasts as long as the one that waits. So when the daemon's first thread ends, the
// guard fails every request until the daemon is gone. Until then it only sleeps.
#pragma once

#include <atomic>
#include <cstdint>

#include "fuse.h"
#include "relicfs/store/disk.h"

namespace relicfs {

class Guard {
 public:
  // Call it from the first thread, before others start and before much memory is in use. A daemon that cannot
  // start a process goes without.
  Guard();
  ~Guard() { dismiss(); }
  Guard(const Guard&) = delete;
  Guard& operator=(const Guard&) = delete;

  // Hands it the connection to the kernel.
  void watch(int connection) const;
  // Tells it of a request that the daemon has taken.
  void note(const fuse_buf& request) const;
  // Ends it, so that it does not keep the connection open.
  void dismiss();

 private:
  pid_t process_ = -1;
  Descriptor socket_;
  // The number of the latest request, in memory that both processes share.
  std::atomic<std::uint64_t>* latest_ = nullptr;
};

}  // namespace relicfs
