// What the modes and access lists of files allow to users other than this process's.
#pragma once

#include <string>

#include "relicfs/store/disk.h"

namespace relicfs {

// What everybody in one group may do, and what everybody else may, as the low six bits of a mode. It never
// says more than the files that it was made from allow.
struct Audience {
  gid_t group = 0;
  mode_t bits = 0;

  // The same for another group, whose members may or may not be in this one.
  Audience seenAs(gid_t other) const;
  // Those to whom both allow all of `wanted` (S_IROTH, S_IXOTH or both) keep what this one allows them.
  void requireOf(const Audience& other, mode_t wanted);

  bool operator==(const Audience&) const = default;
};

Audience audienceOf(Disk& disk, const std::string& path, const FileInfo& file);

// Whether the user who made the file `made` is allowed to write the file at `path`.
bool makerMayWrite(Disk& disk, const std::string& madePath, const FileInfo& made, const std::string& path,
                   const FileInfo& file);

// Whether this process can give a new file that owner and group.
bool canGiveOwner(const FileInfo& file);

}  // namespace relicfs
