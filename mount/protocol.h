#pragma once

#include <sys/ioctl.h>

#include <cstdint>

// The two requests that `relicfs sync` and `relicfs unmount` make of a daemon, as ioctls on a folder. A
// command may meet the daemon of an earlier release, so these never change; a new need gets a new number.
namespace relicfs::protocol {

struct Answer {
  std::int32_t process;
  std::uint8_t troubled;
  std::uint8_t wouldLose;
  // Each ends in a zero. The problems are lines.
  char originals[4096];
  char problems[12000];
};

constexpr unsigned sync = _IOR('r', 0xE1, Answer);
constexpr unsigned prepareEnd = _IOR('r', 0xE2, Answer);

}  // namespace relicfs::protocol
