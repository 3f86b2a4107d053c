#include "relicfs/tree/paths.h"

#include <algorithm>

namespace relicfs {
namespace {

std::vector<std::string> splitPath(std::string_view path) {
  std::vector<std::string> steps;
  while (!path.empty()) {
    const std::string_view step = path.substr(0, path.find('/'));
    if (!step.empty() && step != ".") steps.emplace_back(step);
    path.remove_prefix(std::min(path.size(), step.size() + 1));
  }
  return steps;
}

}  // namespace

std::string joinPath(std::string_view folder, std::string_view name) {
  std::string path(folder);
  if (!path.empty() && !path.ends_with('/')) path += '/';
  return path += name;
}

std::string relativePath(std::string_view fromFolder, std::string_view to) {
  const std::vector<std::string> start = splitPath(fromFolder);
  const std::vector<std::string> goal = splitPath(to);
  auto [up, down] = std::ranges::mismatch(start, goal);
  std::string path;
  for (; up != start.end(); ++up) path = joinPath(path, "..");
  for (; down != goal.end(); ++down) path = joinPath(path, *down);
  return path.empty() ? "." : path;
}

std::optional<Located> resolve(const FolderPtr& top, std::string_view path) {
  constexpr int mostLinks = 40;
  std::vector<Located> way{{top, nullptr, {}}};
  std::vector<std::string> todo = splitPath(path);
  std::ranges::reverse(todo);
  for (int links = 0; !todo.empty();) {
    std::string name = std::move(todo.back());
    todo.pop_back();
    if (!way.back().node->asFolder() || (name == ".." && way.size() == 1)) return std::nullopt;
    if (name == "..") {
      way.pop_back();
      continue;
    }
    FolderPtr folder = std::static_pointer_cast<Folder>(way.back().node);
    NodePtr node = folder->find(name);
    if (!node) return std::nullopt;
    if (const Link* link = node->asLink()) {
      const std::string target = link->target();
      if (++links > mostLinks || target.starts_with('/')) return std::nullopt;
      const std::vector<std::string> steps = splitPath(target);
      todo.insert(todo.end(), steps.rbegin(), steps.rend());
    } else {
      way.push_back({std::move(node), std::move(folder), std::move(name)});
    }
  }
  return way.back();
}

std::vector<std::string> namesIn(const Folder& folder) {
  std::vector<std::string> names;
  folder.list([&](std::string_view name) { names.emplace_back(name); });
  return names;
}

}  // namespace relicfs
