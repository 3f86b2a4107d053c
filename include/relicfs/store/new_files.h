#pragma once

#include <optional>
#include <string>
#include <vector>

#include "relicfs/store/disk.h"
#include "relicfs/store/save_plan.h"

// Files and folders that appear whole and durable, or not at all.
namespace relicfs {

// Whether a name is that of a file that exists only during a save.
bool isSaveFileName(std::string_view name);

// Writes one file. `change.path` is absolute.
void createFile(Disk& disk, const FileChange& change, mode_t mode, bool replace);
// Writes a folder that does not exist or is empty. The paths in `files` are relative to it.
void createFolder(Disk& disk, const std::string& path, const SavePlan& files, mode_t fileMode);
// Writes what Format::pack returned, replacing nothing.
void createSource(Disk& disk, const std::string& path, bool isFolder, SavePlan files);

// `path`, or failing that the first of `path-2`, `path-3`... that does not exist.
std::string freePath(Disk& disk, const std::string& path);

}  // namespace relicfs
