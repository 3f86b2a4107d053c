#include "offline_tree.h"

#include <fnmatch.h>

#include "relicfs/tree/model/error.h"
#include "relicfs/tree/model/limits.h"
#include "relicfs/tree/names/paths.h"
#include "terminal.h"

namespace relicfs::cli {
namespace {

void echoFailures(LogKind kind, const std::string& line) {
  if (kind == LogKind::failure) complain(line);
}

}  // namespace

OfflineTree::OfflineTree(const Settings& settings, Echo echo)
    : workspace_(disk_, clock_, settings, echo ? std::move(echo) : echoFailures) {}

void OfflineTree::walkFolder(InodeNumber folder, const std::string& path,
                             const std::function<void(const Entry&)>& visit) {
  // In a folder of files, each entry is a document that has to be in memory.
  constexpr std::size_t batchSize = 16;
  std::vector<Entry> batch;
  for (std::uint64_t offset = 0;; batch.clear()) {
    workspace_.list(
        folder, offset, 0, [&](std::string_view name, const Attributes& attributes, std::uint64_t next) {
          if (batch.size() == batchSize) return false;
          batch.push_back({attributes.number, attributes.kind, joinPath(path, name), attributes.modified});
          offset = next;
          return true;
        });
    if (batch.empty()) return;
    for (const Entry& entry : batch) {
      visit(entry);
      if (entry.kind == Kind::folder) walkFolder(entry.number, entry.path, visit);
      workspace_.forget(entry.number, 1);
    }
    workspace_.endRequest();
  }
}

bool OfflineTree::isEmpty(InodeNumber folder) {
  return workspace_.list(folder, 0, 0, [](auto&&... /*entry*/) { return false; }) == 0;
}

InodeNumber OfflineTree::findChild(InodeNumber folder, const std::string& pattern) {
  InodeNumber found = workspace_.lookup(folder, pattern, 0).number;
  if (found != 0 || pattern.find_first_of("*?[") == std::string::npos) return found;
  std::string first;
  workspace_.list(folder, 0, 0,
                  [&](std::string_view name, const Attributes& attributes, std::uint64_t /*next*/) {
                    if (::fnmatch(pattern.c_str(), std::string(name).c_str(), FNM_PERIOD) != 0) return true;
                    if (found != 0) throw Error(EINVAL, "{} matches both {} and {}", pattern, first, name);
                    found = attributes.number;
                    first = name;
                    return true;
                  });
  return found;
}

std::optional<OfflineTree::Entry> OfflineTree::find(std::string_view path) {
  Attributes at = workspace_.attributes(rootNumber);
  const bool arrived = followPath(path, [&](const std::string& name) -> std::optional<std::string> {
    if (name == "/" || (name == ".." && at.number == rootNumber)) return std::nullopt;
    const InodeNumber next = name == ".." ? workspace_.parentOf(at.number) : findChild(at.number, name);
    if (next == 0) return std::nullopt;
    const Attributes found = workspace_.attributes(next);
    if (found.kind == Kind::link) return workspace_.readLink(next);
    at = found;
    return "";
  });
  return arrived ? std::optional(Entry{at.number, at.kind, workspace_.pathOf(at.number), at.modified})
                 : std::nullopt;
}

OfflineTree::Entry OfflineTree::requireFile(const std::string& path, const View& view) {
  if (path.empty() && isFolderOfFiles()) throw Error(EISDIR, "it is a folder of files; name one of them");
  const std::optional<Entry> file = find(path.empty() ? joinPath(controlFolderName, view.fileName) : path);
  if (!file && path.empty())
    throw Error(ENOENT, "it has no {} view; relicfs dump lists its files", view.name);
  if (!file) throw Error(ENOENT, "it has no file {}; relicfs dump lists them", path);
  if (file->kind != Kind::value) throw Error(EISDIR, "{} is a folder", path);
  return *file;
}

void OfflineTree::readThrough(InodeNumber file, const std::function<void(std::string_view)>& visit) {
  constexpr std::size_t part = 4 * limits::mebibyte;
  for (std::uint64_t offset = 0;; offset += part) {
    const std::string bytes = workspace_.read(file, offset, part);
    visit(bytes);
    if (bytes.size() < part) return;
  }
}

std::string OfflineTree::readAll(InodeNumber file) {
  std::string bytes;
  readThrough(file, [&](std::string_view part) { bytes += part; });
  return bytes;
}

}  // namespace relicfs::cli
