#pragma once

#include "relicfs/mount/daemon.h"

namespace relicfs::cli {

// What the words after -o ask for.
struct Options {
  Settings settings;
  MountOptions mount;
};

// Throws UsageError. Unless `forMount`, only the options that bear on reading are allowed.
Options parseOptions(const std::vector<std::string>& lists, bool forMount);

// Throws UsageError.
const Format& formatNamed(const std::string& name);

// The absolute path, without symlinks, of something that exists. Throws std::system_error or Error.
std::string existingPath(const std::string& path);
// The same as far as it exists, or can be reached.
std::string intendedPath(const std::string& path);

}  // namespace relicfs::cli
