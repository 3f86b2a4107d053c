#include "relicfs/tree/names/paths.h"

#include <algorithm>

#include "relicfs/tree/names/position.h"

namespace relicfs {

std::optional<Located> resolve(const FolderPtr& top, std::string_view path) {
  std::vector<Located> way{{top, nullptr, {}}};
  const bool arrived = followPath(path, [&](const std::string& name) -> std::optional<std::string> {
    if (!way.back().node->asFolder() || name == "/" || (name == ".." && way.size() == 1)) return std::nullopt;
    if (name == "..") {
      way.pop_back();
      return "";
    }
    FolderPtr folder = std::static_pointer_cast<Folder>(way.back().node);
    NodePtr node = folder->find(name);
    const std::string meant = node ? name : folder->nameMeantBy(name);
    if (!node && !meant.empty()) node = folder->find(meant);
    if (!node) return std::nullopt;
    if (const Link* link = node->asLink()) return link->target();
    way.push_back({std::move(node), std::move(folder), meant});
    return "";
  });
  return arrived ? std::optional(std::move(way.back())) : std::nullopt;
}

bool leadsIntoControlFolder(Node& node) {
  const Link* link = node.asLink();
  return link != nullptr && link->target().find(joinPath(controlFolderName, "")) != std::string::npos;
}

std::vector<std::string> namesIn(const Folder& folder) {
  std::vector<std::string> names;
  folder.list([&](std::string_view name) { names.emplace_back(name); });
  return names;
}

std::vector<std::string> namesByPosition(const Folder& folder) {
  std::vector<std::pair<std::optional<Position>, std::string>> placed;
  folder.list([&](std::string_view name) {
    const auto split = splitPosition(name);
    placed.emplace_back(split ? std::optional(split->position) : std::nullopt, name);
  });
  std::ranges::sort(placed);
  std::vector<std::string> names;
  names.reserve(placed.size());
  for (auto& entry : placed) names.push_back(std::move(entry.second));
  return names;
}

}  // namespace relicfs
