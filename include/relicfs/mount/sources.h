// Finds the mounts of this user that show a source, and asks their daemons what only they know or may do.
// Paths are absolute and have no symlinks, and failures throw Error.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace relicfs {

// The source, or the file or folder on disk, that a path in a mount belongs to. Any other path is its own.
std::string sourceBehind(const std::string& path);

// The mount points that show a source, or anything in a folder.
std::vector<std::string> mountsShowing(const std::string& path);

struct RestoreRequest {
  std::string source;
  std::int64_t number = 0;
  std::string stateRoot;
  // Whether the daemon is to do it even if it is not the source's writer.
  bool insists = false;
};

struct Restored {
  // False if the source was like that already.
  bool hasChanged = false;
  std::vector<std::string> notes;
};

// None if that daemon leaves it to the caller.
std::optional<Restored> restoreThrough(const std::string& mountPoint, const RestoreRequest& request);

}  // namespace relicfs
