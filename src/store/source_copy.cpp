#include "source_copy.h"

#include "relicfs/store/new_files.h"

namespace relicfs {

mode_t modeOfCopy(const SourceFile& file) {
  return (file.stamp() ? file.stamp()->mode & DEFFILEMODE : 0) | S_IRUSR | S_IWUSR;
}

SourceCopy::SourceCopy(const std::string& source, bool isFolder, std::vector<SourceFile*> files,
                       SourceState state, std::string target)
    : files_(std::move(files)), state_(state), target_(std::move(target)) {
  std::erase_if(files_, [state](const SourceFile* file) { return !file->existsIn(state); });
  if (!isFolder && files_.size() <= 1) return;
  root_ = isFolder ? source : parentPath(source);
  for (const SourceFile* file : files_) {
    while (!isWithin(file->path(), root_)) root_ = parentPath(root_);
  }
}

std::string SourceCopy::pathOf(const std::string& path) const {
  return isOneFile() || path == root_ ? target_ : joinPath(target_, relativePath(root_, path));
}

void SourceCopy::write(Disk& disk, bool replace) const {
  SavePlan plan;
  mode_t mode = DEFFILEMODE;
  for (const SourceFile* file : files_) {
    plan.push_back({isOneFile() ? target_ : relativePath(root_, file->path()), file->content(state_), false,
                    file->dateIn(state_)});
    if (file->stamp()) mode &= modeOfCopy(*file);
  }
  if (isOneFile()) return createFile(disk, plan.front(), mode, replace);
  if (!replace || !disk.info(target_)) return createFolder(disk, target_, plan, mode);
  const std::string fresh = freePath(disk, target_ + "-new");
  createFolder(disk, fresh, plan, mode);
  disk.removeTree(target_);
  disk.rename(fresh, target_, false);
  disk.syncFolder(parentPath(target_));
}

}  // namespace relicfs
