#include "site.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <boost/filesystem/operations.hpp>
#include <climits>

#include "relicfs/store/path.h"
#include "relicfs/tree/model/view.h"

namespace relicfs::cli {

Site::Site(Disk& disk, std::string source, std::string top, const SiteSurvey& survey)
    : disk_(disk),
      source_(std::move(source)),
      top_(std::move(top)),
      survey_(survey),
      indexes_(survey.indexes) {}

void Site::list(IndexEntry::Sort sort, const std::string& path, const std::string& target) {
  const auto document = survey_.documents.find(target);
  const Synopsis* synopsis =
      document == survey_.documents.end() ? nullptr : &survey_.map.fileAt(document->second)->synopsis;
  folders_[parentPath(path)].push_back(
      {sort, baseName(path), target, synopsis != nullptr ? synopsis->title : ""});
  findables_.push_back({path, target, links_.contains(path) ? nullptr : synopsis});
}

void Site::addFolder(const std::string& path) {
  folders_.try_emplace(path);
  list(IndexEntry::Sort::folder, path, path);
}

void Site::addFile(const std::string& path, bool isPage) {
  files_[path] = isPage;
  if (!isPage) return list(IndexEntry::Sort::other, path, path);
  const auto document = survey_.documents.find(path);
  list(IndexEntry::Sort::document,
       document != survey_.documents.end() ? joinPath(parentPath(path), baseName(document->second))
                                           : path.substr(0, path.size() - pageView.suffix.size()),
       path);
}

std::vector<IndexEntry> Site::foldersDownTo(std::string folder, const std::string& from) {
  std::vector<IndexEntry> above;
  for (;; folder = parentPath(folder)) {
    above.push_back({IndexEntry::Sort::folder, baseName(folder.empty() ? source_ : folder),
                     relativePath(from, indexOf(folder))});
    if (folder.empty()) return {above.rbegin(), above.rend()};
  }
}

void Site::placePage(const std::string& path, std::string& page) {
  insertPath(page, foldersDownTo(parentPath(path), parentPath(path)));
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
    list(IndexEntry::Sort::folder, path, *end);
  } else if (file != files_.end() && !file->second) {
    list(IndexEntry::Sort::other, path, *end);
  } else if (const auto page = end ? pageOf(*end) : std::nullopt) {
    // A web server tells a page by its suffix.
    const std::string suffixed = path + std::string(pageView.suffix);
    const bool isFree = name.size() + pageView.suffix.size() <= NAME_MAX && !links_.contains(suffixed) &&
                        !disk_.info(joinPath(top_, suffixed));
    list(IndexEntry::Sort::document, path, *page);
    return disk_.makeLink(relativePath(folder, *page), joinPath(top_, isFree ? suffixed : path));
  }
  disk_.makeLink(target, joinPath(top_, path));
}

// The survey has not seen the folders inside a document that has no page.
const std::string& Site::indexOf(const std::string& folder) {
  std::string& index = indexes_[folder];
  for (int number = 1; index.empty(); ++number) {
    if (const std::string path = joinPath(folder, indexName(number)); !disk_.info(joinPath(top_, path)))
      index = path;
  }
  return index;
}

void Site::finish() {
  for (const auto& [path, target] : links_) writeLink(path, target);
  for (Findable& findable : findables_) {
    if (folders_.contains(findable.target)) findable.target = indexOf(findable.target);
  }
  for (auto& [folder, entries] : folders_) {
    for (IndexEntry& entry : entries)
      entry.target =
          relativePath(folder, entry.sort == IndexEntry::Sort::folder ? indexOf(entry.target) : entry.target);
    IndexPage index{.path = baseName(source_), .entries = std::move(entries)};
    if (folder.empty()) {
      index.findables = std::move(findables_);
    } else {
      index.path = joinPath(index.path, folder);
      index.above = foldersDownTo(parentPath(folder), folder);
    }
    disk_.write(disk_.open(joinPath(top_, indexOf(folder)), O_WRONLY | O_CREAT | O_EXCL, DEFFILEMODE), 0,
                showIndexPage(std::move(index)));
  }
}

}  // namespace relicfs::cli
