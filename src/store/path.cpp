#include "relicfs/store/path.h"

#include <algorithm>
#include <vector>

#include "relicfs/store/bytes.h"

namespace relicfs {
namespace {

std::vector<std::string> splitPath(std::string_view path) {
  std::vector<std::string> steps;
  while (!path.empty()) {
    const std::string_view step = takeUntil(path, '/');
    if (!step.empty() && step != ".") steps.emplace_back(step);
  }
  return steps;
}

}  // namespace

std::string parentPath(std::string_view path) {
  const std::size_t slash = path.rfind('/');
  return std::string(path.substr(0, slash == std::string_view::npos ? 0 : std::max<std::size_t>(1, slash)));
}

std::string baseName(std::string_view path) { return std::string(path.substr(path.rfind('/') + 1)); }

std::string joinPath(std::string_view folder, std::string_view name) {
  std::string path(folder);
  if (!path.empty() && !path.ends_with('/')) path += '/';
  return path += name;
}

bool isWithin(std::string_view path, std::string_view folder) {
  return joinPath(path, "").starts_with(joinPath(folder, ""));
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

bool followPath(std::string_view path, const PathStep& step) {
  constexpr int mostLinks = 40;
  std::vector<std::string> todo = splitPath(path);
  std::ranges::reverse(todo);
  for (int links = 0; !todo.empty();) {
    const std::optional<std::string> target = step(todo.back());
    todo.pop_back();
    if (!target || (!target->empty() && ++links > mostLinks)) return false;
    const std::vector<std::string> steps = splitPath(*target);
    todo.insert(todo.end(), steps.rbegin(), steps.rend());
    if (target->starts_with('/')) todo.emplace_back("/");
  }
  return true;
}

}  // namespace relicfs
