// What Disk does with whole paths and trees, in terms of its single calls.
#include <fcntl.h>

#include <system_error>

#include "relicfs/store/disk.h"

namespace relicfs {

std::string parentPath(const std::string& path) {
  return path.substr(0, std::max<std::size_t>(1, path.rfind('/')));
}

std::string baseName(const std::string& path) { return path.substr(path.rfind('/') + 1); }

std::string childPath(const std::string& folder, std::string_view name) {
  return folder + (folder.ends_with('/') ? "" : "/") += name;
}

// realpath would step into our own mount.
std::optional<std::string> Disk::canonical(const std::string& path) {
  constexpr int mostLinks = 40;
  if (path.find('\0') != std::string::npos) return std::nullopt;
  std::string done = "/";
  std::string rest = path;
  for (int links = 0; !rest.empty();) {
    const std::string name = rest.substr(0, rest.find('/'));
    rest.erase(0, name.size() + 1);
    if (name == "..") done = parentPath(done);
    if (name.empty() || name == "." || name == "..") continue;
    std::string next = childPath(done, name);
    const auto found = info(next);
    if (!found || (found->isLink() && ++links > mostLinks)) return std::nullopt;
    if (found->isLink()) {
      rest.insert(0, readLink(next) + '/');
      if (rest.starts_with('/')) done = "/";
    } else {
      done = std::move(next);
    }
  }
  return done;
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
    for (const FolderEntry& entry : list(path)) removeTree(childPath(path, entry.name));
  }
  remove(path);
}

}  // namespace relicfs
