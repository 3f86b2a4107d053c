// The requests that the commands make of a daemon, as ioctls. A command may meet the
// daemon of an earlier release, so these never change; a new need gets a new number.
#pragma once

#include <sys/ioctl.h>
#include <sys/stat.h>

#include <cstdint>
#include <cstring>
#include <string>

namespace relicfs::protocol {

struct Answer {
  std::int32_t process;
  std::uint8_t troubled;
  std::uint8_t wouldLose;
  // Each ends in a zero. The problems are lines.
  char originals[4096];
  char problems[12000];
};

// A request that brings something along, and goes back with its answer. It has the same layout on every
// machine.
struct Errand {
  std::int64_t number;
  // The errno of a failure, whose cause is then in `text`.
  std::int32_t code;
  std::uint8_t insists;
  std::uint8_t isDone;
  std::uint8_t hasChanged;
  std::uint8_t spare;
  // Each ends in a zero.
  char path[4096];
  char text[8192];
};

template <std::size_t size>
std::string textOf(const char (&field)[size]) {
  return {field, ::strnlen(field, size)};
}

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
// `path` goes in from the top of the mount, and comes back as that of its source.
constexpr unsigned findSource = _IOWR('r', 0xE4, Errand);
// The source at `path` becomes version `number` of the history in the state folder `text`. That comes back
// with lines for the user.
constexpr unsigned restore = _IOWR('r', 0xE5, Errand);

}  // namespace relicfs::protocol
