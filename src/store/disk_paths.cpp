// What Disk does with whole paths and trees, in terms of its single calls.
#include <fcntl.h>

#include <system_error>

#include "relicfs/store/disk.h"

namespace relicfs {

// realpath would step into our own mount.
std::optional<std::string> Disk::canonical(const std::string& path) {
  if (path.find('\0') != std::string::npos) return std::nullopt;
  std::string done = "/";
  const bool arrived = followPath(path, [&](const std::string& name) -> std::optional<std::string> {
    if (name == "/" || name == "..") {
      done = name == "/" ? name : parentPath(done);
      return "";
    }
    std::string next = joinPath(done, name);
    const auto found = info(next);
    if (!found) return std::nullopt;
    if (found->isLink()) return readLink(next);
    done = std::move(next);
    return "";
  });
  return arrived ? std::optional(std::move(done)) : std::nullopt;
}

void Disk::syncFolder(const std::string& path) {
  if (const Descriptor folder = open(path, O_RDONLY | O_DIRECTORY, 0)) sync(folder);
}

void Disk::makeFolders(const std::string& path, mode_t mode) {
  if (info(path)) return;
  makeFolders(parentPath(path), mode);
  try {
    makeFolder(path, mode);
  } catch (const std::system_error& error) {
    if (error.code() != std::errc::file_exists) throw;
  }
  syncFolder(canonical(parentPath(path)).value_or("/"));
}

void Disk::removeTree(const std::string& path) {
  const auto found = info(path);
  if (!found) return;
  if (found->isFolder()) {
    for (const FolderEntry& entry : list(path)) removeTree(joinPath(path, entry.name));
  }
  remove(path);
}

}  // namespace relicfs
