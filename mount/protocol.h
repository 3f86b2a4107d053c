// The requests that `relicfs sync` and `relicfs unmount` make of a daemon, as ioctls. A command may meet the
// daemon of an earlier release, so these never change; a new need gets a new number.
#pragma once

#include <sys/ioctl.h>
#include <sys/stat.h>

#include <cstdint>

namespace relicfs::protocol {

struct Answer {
  std::int32_t process;
  std::uint8_t troubled;
  std::uint8_t wouldLose;
  // Each ends in a zero. The problems are lines.
  char originals[4096];
  char problems[12000];
};

// The namespace in which a process's number counts.
struct Namespace {
  std::uint64_t device = 0;
  std::uint64_t inode = 0;

  bool operator==(const Namespace&) const = default;
};

// Never the empty one.
inline Namespace ownNamespace() {
  struct stat status{};
  return ::stat("/proc/self/ns/pid", &status) == 0 ? Namespace{status.st_dev, status.st_ino}
                                                   : Namespace{0, 1};
}

constexpr unsigned sync = _IOR('r', 0xE1, Answer);
constexpr unsigned prepareEnd = _IOR('r', 0xE2, Answer);
constexpr unsigned whereAreYou = _IOR('r', 0xE3, Namespace);

}  // namespace relicfs::protocol
