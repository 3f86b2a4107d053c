#include "offline_tree.h"

#include <fnmatch.h>

#include "options.h"
#include "relicfs/tree/limits.h"
#include "terminal.h"

namespace relicfs::cli {
namespace {

Settings settingsFor(const Arguments& arguments) {
  Settings settings = parseOptions(arguments.options, false).settings;
  settings.source = existingPath(arguments.source);
  return settings;
}

}  // namespace

OfflineTree::OfflineTree(const Arguments& arguments) : workspace_(disk_, clock_, settingsFor(arguments)) {
  // A folder's damaged files show as they are, and the user should know.
  workspace_.around.log.echo = [](const std::string& line) {
    if (line.starts_with("cannot ")) complain(line);
  };
}

void OfflineTree::walk(const std::function<void(Inode&, const std::string&)>& visit) {
  walkFolder(workspace_.inodes.root(), "", visit);
}

void OfflineTree::walkFolder(Inode& folder, const std::string& path,
                             const std::function<void(Inode&, const std::string&)>& visit) {
  for (std::uint64_t offset = 0;;) {
    Inode* child = nullptr;
    view().list(folder, offset, [&](Inode& next, std::uint64_t at) {
      child = &next;
      offset = at;
      return false;
    });
    if (child == nullptr) return;
    ++child->lookups;
    const std::string childPath = joinPath(path, child->name);
    visit(*child, childPath);
    if (child->kind == Kind::folder) walkFolder(*child, childPath, visit);
    workspace_.inodes.forget(child->number, 1);
    workspace_.endRequest();
  }
}

Inode* OfflineTree::findChild(Inode& folder, const std::string& pattern) {
  Inode* found = view().lookup(folder, pattern);
  if (found != nullptr || pattern.find_first_of("*?[") == std::string::npos) return found;
  for (const std::string& name : namesIn(view().folderOf(folder))) {
    if (::fnmatch(pattern.c_str(), name.c_str(), FNM_PERIOD) != 0) continue;
    if (found != nullptr) throw Error(EINVAL, "{} matches both {} and {}", pattern, found->name, name);
    found = view().lookup(folder, name);
  }
  return found;
}

Inode* OfflineTree::find(std::string_view path) {
  Inode* at = &workspace_.inodes.root();
  const bool arrived = followPath(path, [&](const std::string& name) -> std::optional<std::string> {
    Inode* next = name == "/" ? nullptr : name == ".." ? at->parent : findChild(*at, name);
    if (next == nullptr) return std::nullopt;
    if (next->kind == Kind::link) return view().readLink(*next);
    at = next;
    return "";
  });
  return arrived ? at : nullptr;
}

void OfflineTree::readThrough(Inode& file, const std::function<void(std::string_view)>& visit) {
  constexpr std::size_t part = 4 * limits::mebibyte;
  for (std::uint64_t offset = 0;; offset += part) {
    const std::string bytes = view().read(file, offset, part);
    visit(bytes);
    if (bytes.size() < part) return;
  }
}

}  // namespace relicfs::cli
