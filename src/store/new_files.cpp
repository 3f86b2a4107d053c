#include "relicfs/store/new_files.h"

#include <algorithm>
#include <system_error>

#include "staging.h"

namespace relicfs {

bool isSaveFileName(std::string_view name) {
  return name.starts_with('.') && (name.ends_with(stagedSuffix) || name.ends_with(journalSuffix));
}

void createFile(Disk& disk, const FileChange& change, mode_t mode, bool replace) {
  const std::string staged = sidePath(change.path, stagedSuffix);
  stage(disk, staged, change, {}, mode);
  try {
    disk.rename(staged, change.path, replace);
  } catch (...) {
    tidyUp([&] { disk.remove(staged); });
    throw;
  }
  disk.syncFolder(parentPath(change.path));
}

void createFolder(Disk& disk, const std::string& path, const SavePlan& files, mode_t fileMode) {
  const mode_t folderMode = S_IRWXU | fileMode | (fileMode & (S_IRGRP | S_IROTH)) >> 2;
  const std::string staged = sidePath(path, stagedSuffix);
  disk.removeTree(staged);
  try {
    disk.makeFolder(staged, folderMode);
    for (FileChange file : files) {
      file.path = joinPath(staged, file.path);
      disk.makeFolders(parentPath(file.path), folderMode);
      createFile(disk, file, fileMode, false);
    }
    // A rename replaces a folder only if that is empty.
    disk.rename(staged, path, true);
  } catch (...) {
    tidyUp([&] { disk.removeTree(staged); });
    throw;
  }
  disk.syncFolder(parentPath(path));
}

void createSource(Disk& disk, const std::string& path, bool isFolder, SavePlan files) {
  if (isFolder) return createFolder(disk, path, files, DEFFILEMODE);
  // The source itself comes last, so that it never names a file that is not there.
  std::ranges::stable_partition(files, [](const FileChange& file) { return !file.path.empty(); });
  for (FileChange& file : files) {
    file.path = file.path.empty() ? path : joinPath(parentPath(path), file.path);
    if (disk.info(file.path))
      throw std::system_error(EEXIST, std::generic_category(), "cannot create " + file.path);
  }
  for (std::size_t done = 0; done < files.size(); ++done) {
    try {
      createFile(disk, files[done], DEFFILEMODE, false);
    } catch (...) {
      for (std::size_t i = 0; i < done; ++i) tidyUp([&] { disk.remove(files[i].path); });
      throw;
    }
  }
}

std::string freePath(Disk& disk, const std::string& path) {
  std::string candidate = path;
  for (int number = 2; disk.info(candidate); ++number) candidate = path + '-' + std::to_string(number);
  return candidate;
}

}  // namespace relicfs
