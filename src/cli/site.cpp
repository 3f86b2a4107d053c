#include "site.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include <boost/filesystem/operations.hpp>
#include <climits>

#include "relicfs/store/path.h"
#include "relicfs/tree/model/view.h"

namespace relicfs::cli {

Site::Site(Disk& disk, std::string source, std::string top)
    : disk_(disk), source_(std::move(source)), top_(std::move(top)) {}

void Site::list(IndexEntry::Sort sort, const std::string& path, std::string name, std::string target) {
  folders_[parentPath(path)].push_back({sort, std::move(name), std::move(target)});
}

void Site::addFolder(const std::string& path) {
  folders_.try_emplace(path);
  list(IndexEntry::Sort::folder, path, baseName(path), path);
}

void Site::addFile(const std::string& path, bool isPage) {
  files_[path] = isPage;
  const std::string name = baseName(path);
  list(isPage ? IndexEntry::Sort::document : IndexEntry::Sort::other, path,
       name.substr(0, name.size() - (isPage ? pageView.suffix.size() : 0)), name);
}

void Site::addLink(const std::string& path, std::string target) { links_[path] = std::move(target); }

std::optional<std::string> Site::endOf(const std::string& link) const {
  boost::system::error_code failure;
  const std::string end = boost::filesystem::canonical(joinPath(source_, link), failure).string();
  if (failure || !isWithin(end, source_)) return std::nullopt;
  return end.substr(std::min(end.size(), joinPath(source_, "").size()));
}

std::optional<std::string> Site::pageOf(std::string path) const {
  // The suffix is added as often as it takes to get past other files' names.
  while (true) {
    const auto file = files_.find(path += pageView.suffix);
    if (file != files_.end() && file->second) return path;
    if (file == files_.end() && !folders_.contains(path) && !links_.contains(path)) return std::nullopt;
  }
}

// An index lists only the links that end inside the site.
void Site::writeLink(const std::string& path, const std::string& target) {
  const std::optional<std::string> end = endOf(path);
  const std::string folder = parentPath(path);
  const std::string name = baseName(path);
  const auto file = end ? files_.find(*end) : files_.end();
  if (end && folders_.contains(*end)) {
    list(IndexEntry::Sort::folder, path, name, *end);
  } else if (file != files_.end() && !file->second) {
    list(IndexEntry::Sort::other, path, name, relativePath(folder, *end));
  } else if (const auto page = end ? pageOf(*end) : std::nullopt) {
    // A web server tells a page by its suffix.
    const std::string suffixed = path + std::string(pageView.suffix);
    const bool isFree = name.size() + pageView.suffix.size() <= NAME_MAX && !links_.contains(suffixed) &&
                        !disk_.info(joinPath(top_, suffixed));
    list(IndexEntry::Sort::document, path, name, relativePath(folder, *page));
    return disk_.makeLink(relativePath(folder, *page), joinPath(top_, isFree ? suffixed : path));
  }
  disk_.makeLink(target, joinPath(top_, path));
}

std::string Site::freeIndexPath(const std::string& folder) const {
  std::string path = joinPath(folder, "index.html");
  for (int number = 2; disk_.info(joinPath(top_, path)); ++number)
    path = joinPath(folder, fmt::format("index-{}.html", number));
  return path;
}

void Site::finish() {
  for (const auto& [path, target] : links_) writeLink(path, target);
  std::map<std::string, std::string> indexes;
  for (const auto& folder : folders_) indexes[folder.first] = freeIndexPath(folder.first);
  for (auto& [folder, entries] : folders_) {
    for (IndexEntry& entry : entries) {
      if (entry.sort == IndexEntry::Sort::folder)
        entry.target = relativePath(folder, indexes.at(entry.target));
    }
    const bool isTop = folder.empty();
    const std::string page =
        showIndexPage(isTop ? baseName(source_) : joinPath(baseName(source_), folder),
                      isTop ? "" : relativePath(folder, indexes.at(parentPath(folder))), std::move(entries));
    disk_.write(disk_.open(joinPath(top_, indexes.at(folder)), O_WRONLY | O_CREAT | O_EXCL, DEFFILEMODE), 0,
                page);
  }
}

}  // namespace relicfs::cli
