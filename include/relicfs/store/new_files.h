// Makes files and folders that appear whole and durable, under exactly their names, or not at all.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "relicfs/store/disk.h"
#include "relicfs/store/save_plan.h"

namespace relicfs {

// Whether a name is that of a file that exists only while we write a source.
bool isSaveFileName(std::string_view name);
// Where the new version of a source waits, if a share lost the old one in the middle of a save.
std::optional<std::string> strandedVersionOf(Disk& disk, const std::string& source);

// Why a new file in `folder` could not have exactly that name, or be told from one of `others`, as on FAT.
// Empty if it could. Where the file system is not a plain local one, this tries it with a hidden file.
std::string whyNameFails(Disk& disk, const std::string& folder, const std::string& name,
                         const std::vector<std::string>& others = {});

// Writes one file. `change.path` is absolute.
void createFile(Disk& disk, const FileChange& change, mode_t mode, bool replace);
// Writes a folder that does not exist or is empty. The paths in `files` are relative to it.
void createFolder(Disk& disk, const std::string& path, const SavePlan& files, mode_t fileMode);
// Writes what Format::pack returned, replacing nothing.
void createSource(Disk& disk, const std::string& path, bool isFolder, SavePlan files);

// `path`, or failing that the first of `path-2`, `path-3`... that does not exist.
std::string freePath(Disk& disk, const std::string& path);

}  // namespace relicfs
