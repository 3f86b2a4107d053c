#include "staging.h"

#include <fcntl.h>
#include <fmt/format.h>

#include "pieces.h"
#include "relicfs/store/crc.h"

namespace relicfs {

std::string sidePath(const std::string& path, std::string_view suffix) {
  constexpr std::size_t longestName = 200;
  std::string name = baseName(path);
  if (name.size() > longestName) name = checksum(name);
  return joinPath(parentPath(path), fmt::format(".{}{}", name, suffix));
}

std::string companionPath(const std::string& source, bool isFolder, std::string_view suffix) {
  return isFolder ? joinPath(source, suffix) : sidePath(source, suffix);
}

std::string stagedPath(const std::string& path, const std::string& journalPath) {
  if (sidePath(path, journalSuffix) == journalPath) return sidePath(path, stagedSuffix);
  return sidePath(path, fmt::format(".{}{}", checksum(baseName(journalPath)), stagedSuffix));
}

std::string checksum(std::string_view bytes) { return fmt::format("{:08x}", crc32Of(bytes)); }

void stage(Disk& disk, const std::string& path, const FileChange& change, Descriptor model, mode_t mode) {
  disk.remove(path);
  try {
    const Descriptor file =
        disk.open(path, O_WRONLY | O_CREAT | O_EXCL, model || change.mode ? S_IRUSR | S_IWUSR : mode);
    writePieces(disk, file, 0, change.content);
    if (model) disk.copyIdentity(model, file);
    if (!model && change.mode) disk.setMode(file, *change.mode);
    model = {};
    if (change.modified) disk.setModified(file, *change.modified);
    disk.sync(file);
  } catch (...) {
    tidyUp([&] { disk.remove(path); });
    throw;
  }
}

bool tidyUp(const std::function<void()>& cleanUp) {
  try {
    cleanUp();
    return true;
  } catch (const std::runtime_error&) {
    return false;
  }
}

}  // namespace relicfs
