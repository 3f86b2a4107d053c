#include "relicfs/store/new_files.h"

#include <fcntl.h>

#include <algorithm>
#include <set>
#include <system_error>

#include "staging.h"

namespace relicfs {

bool isSaveFileName(std::string_view name) {
  return name.starts_with(trialPrefix) ||
         (name.starts_with('.') &&
          (name.ends_with(stagedSuffix) || name.ends_with(journalSuffix) || name.ends_with(lockSuffix)));
}

std::optional<std::string> strandedVersionOf(Disk& disk, const std::string& source) {
  std::string staged = sidePath(source, stagedSuffix);
  if (!disk.info(staged) || !disk.info(sidePath(source, journalSuffix))) return std::nullopt;
  return staged;
}

std::string whyNameFails(Disk& disk, const std::string& folder, const std::string& name,
                         const std::vector<std::string>& others) {
  const auto found = disk.info(folder);
  if (!found || disk.volumeOf(folder, *found).kind == Volume::Kind::local) return {};
  const auto trialOf = [&](const std::string& each) {
    return joinPath(folder, std::string(trialPrefix) + each);
  };
  try {
    disk.open(trialOf(name), O_WRONLY | O_CREAT, S_IRUSR | S_IWUSR);
  } catch (const std::system_error& error) {
    const int code = error.code().value();
    if (code != EINVAL && code != ENOENT && code != EILSEQ && code != ENAMETOOLONG) throw;
    return "the file system of " + folder + " does not allow that name";
  }
  const bool kept = std::ranges::count(disk.list(folder), baseName(trialOf(name)), &FolderEntry::name) != 0;
  const auto twin = std::ranges::find_if(others, [&](const std::string& other) {
    return other != name && other.size() == name.size() && disk.info(trialOf(other));
  });
  disk.remove(trialOf(name));
  if (!kept) return "the file system of " + folder + " would change that name";
  return twin == others.end() ? "" : "the file system of " + folder + " cannot tell that name from " + *twin;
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
    std::set<std::string> folders;
    for (FileChange file : files) {
      file.path = joinPath(staged, file.path);
      disk.makeFolders(parentPath(file.path), folderMode);
      if (const std::string why = whyNameFails(disk, parentPath(path), baseName(file.path)); !why.empty())
        throw std::runtime_error("cannot create " + baseName(file.path) + ": " + why);
      stage(disk, file.path, file, {}, fileMode);
      folders.insert(parentPath(file.path));
    }
    for (const std::string& folder : folders) disk.syncFolder(folder);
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
