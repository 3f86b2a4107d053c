#include "relicfs/tree/page/site_map.h"

#include <algorithm>
#include <set>
#include <utility>

#include "relicfs/store/path.h"
#include "relicfs/tree/text/text.h"

namespace relicfs {
namespace {

// The greater, the likelier it is that `from` means that file by that name.
auto closenessOf(const SiteMap::File& file, std::string_view name, const SiteMap::File& from) {
  const auto [ours, theirs] = std::ranges::mismatch(from.path, file.path);
  const bool isBeside = std::find(ours, from.path.end(), '/') == from.path.end() &&
                        std::find(theirs, file.path.end(), '/') == file.path.end();
  return std::tuple(std::count(from.path.begin(), ours, '/'), isBeside, file.synopsis.name == name);
}

// Whether it is the later of two versions in one folder. One without a number is the latest.
bool isLaterVersion(const SiteMap::File& file, const SiteMap::File& other) {
  const auto orderOf = [](const SiteMap::File& one) {
    return std::tuple(baseName(one.path) == one.synopsis.name, one.path.size(), std::string_view(one.path));
  };
  return orderOf(file) > orderOf(other);
}

}  // namespace

std::string_view SiteMap::File::anchorOf(std::string_view name) const {
  const auto found = std::ranges::lower_bound(synopsis.declarations, name, {}, [](const auto& declaration) {
    return std::string_view(declaration.name);
  });
  return found != synopsis.declarations.end() && found->name == name ? std::string_view(found->anchor) : "";
}

void SiteMap::add(const std::string& source, File file) {
  std::ranges::stable_sort(file.synopsis.declarations, {}, &Synopsis::Declaration::name);
  files_.emplace(source, std::move(file));
}

void SiteMap::connect() {
  for (auto& [source, file] : files_) named_[lowerCase(file.synopsis.name)].push_back(&file);
  std::unordered_map<const File*, std::array<std::vector<const File*>, relationCount>> users;
  for (auto& [source, file] : files_) {
    std::set<const File*> seen;
    for (std::size_t relation = 0; relation < relationCount; ++relation) {
      for (const std::string& name : std::exchange(file.synopsis.uses.at(relation), {})) {
        const File* used = find(name, file);
        if (used == nullptr || (!seen.insert(used).second && relation + 1 == relationCount)) continue;
        auto& listed = users[used].at(relation);
        if (listed.empty() || listed.back() != &file) listed.push_back(&file);
      }
    }
  }
  for (auto& [source, file] : files_) file.users = std::move(users[&file]);
}

const SiteMap::File* SiteMap::fileAt(const std::string& source) const {
  const auto found = files_.find(source);
  return found == files_.end() ? nullptr : &found->second;
}

const SiteMap::File* SiteMap::find(std::string_view name, const File& from) const {
  const auto namesakes = named_.find(lowerCase(name));
  if (namesakes == named_.end()) return nullptr;
  const File* best = namesakes->second.front();
  if (namesakes->second.size() == 1) return best;
  auto closest = closenessOf(*best, name, from);
  bool isInDoubt = false;
  for (const File* file : namesakes->second) {
    const auto closeness = closenessOf(*file, name, from);
    if (closeness > closest) {
      best = file;
      closest = closeness;
      isInDoubt = false;
    } else if (closeness == closest && !isInDoubt) {
      isInDoubt = parentPath(file->path) != parentPath(best->path);
      if (isLaterVersion(*file, *best)) best = file;
    }
  }
  return isInDoubt ? nullptr : best;
}

}  // namespace relicfs
