// Copies of a whole source.
#include <algorithm>

#include "journal.h"
#include "relicfs/store/new_files.h"
#include "relicfs/store/source.h"

namespace relicfs {
namespace {

std::string pathBelow(const std::string& root, const std::string& path) {
  return path.substr(joinPath(root, "").size());
}

// A copy is no more open to others than the file was.
mode_t modeOfCopy(const std::optional<FileInfo>& file) {
  return (file ? file->mode & DEFFILEMODE : 0) | S_IRUSR | S_IWUSR;
}

}  // namespace

std::string Source::copyRoot(State state) {
  std::string root = isFolder_ ? target_ : parentPath(target_);
  std::size_t files = 0;
  for (const Part* part : parts()) {
    if (!part->existsIn(state)) continue;
    ++files;
    while (!isWithin(part->target, root)) root = parentPath(root);
  }
  return isFolder_ || files > 1 ? root : "";
}

std::string Source::copyTo(const std::string& target, State state, bool replace) {
  const std::string root = copyRoot(state);
  SavePlan files;
  mode_t mode = DEFFILEMODE;
  for (const Part* part : parts()) {
    if (!part->existsIn(state)) continue;
    files.push_back({root.empty() ? target : pathBelow(root, part->target), part->content(state)});
    FileChange& file = files.back();
    if (state == State::queued && part->queued) {
      file.modified = part->queued->modified;
    } else {
      file.modified = state == State::opened ? part->original->modified() : part->stamp.value().modified;
    }
    if (part->stamp) mode &= modeOfCopy(part->stamp);
  }
  if (root.empty()) {
    createFile(disk_, files.front(), mode, replace);
    return target;
  }
  if (replace && disk_.info(target)) {
    const std::string fresh = freePath(disk_, target + "-new");
    createFolder(disk_, fresh, files, mode);
    disk_.removeTree(target);
    disk_.rename(fresh, target, false);
    disk_.syncFolder(parentPath(target));
  } else {
    createFolder(disk_, target, files, mode);
  }
  return root == target_ ? target : joinPath(target, pathBelow(root, target_));
}

std::string Source::moveTo(const std::string& target) {
  const std::string root = copyRoot(State::queued);
  target_ = copyTo(target, State::queued, root.empty());
  for (Part* part : parts()) {
    if (!part->existsIn(State::queued)) continue;
    part->target = root.empty() ? target : joinPath(target, pathBelow(root, part->target));
    part->saved = part->content(State::queued);
    part->queued.reset();
    part->stamp = disk_.info(part->target);
  }
  journal_.reset();
  return target_;
}

void Source::backUp() {
  const std::string copy = path_ + '~';
  if (isFolder_) disk_.makeFolders(copy, disk_.info(path_).value().mode & ACCESSPERMS);
  for (Part* part : isFolder_ ? parts() : queuedParts()) {
    if (part->backedUp || !part->original) continue;
    const std::string path = isFolder_ ? joinPath(copy, baseName(part->target)) : part->target + '~';
    createFile(disk_, {path, piecesOf(part->original), false, part->original->modified()},
               modeOfCopy(part->stamp), true);
    part->backedUp = true;
  }
}

}  // namespace relicfs
