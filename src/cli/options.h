// Reads the options and the paths of a command line.
#pragma once

#include "relicfs/mount/daemon.h"

namespace relicfs::cli {

// What the words after -o ask for.
struct Options {
  Settings settings;
  MountOptions mount;
};

// Each has the options of those before it.
enum class Purpose : std::uint8_t { reading, editing, mounting };

// Throws UsageError.
Options parseOptions(const std::vector<std::string>& lists, Purpose purpose);
// Whether `labels` is given, the only option of `pack`. Throws UsageError.
bool parsePackingOptions(const std::vector<std::string>& lists);
// Throws unless `output=` can be saved to.
void checkOutput(const Settings& settings);
// The view that a command means by the whole document. Without a path, the source stays a tree, in which that
// view is to be found.
const View& takeViewOfWhole(Settings& settings, const std::string& path);

// Throws UsageError.
const Format& formatNamed(const std::string& name);

// The absolute path, without symlinks, of something that exists. Throws std::system_error or Error.
std::string existingPath(const std::string& path);
// The same for a source. One whose past is wanted may be gone, or be named by its path in a mount.
std::string sourcePath(const std::string& typed, const Settings& settings);
// The same as far as it exists, or can be reached.
std::string intendedPath(const std::string& path);

}  // namespace relicfs::cli
