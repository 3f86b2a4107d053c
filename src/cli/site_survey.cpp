#include "site_survey.h"

#include <fmt/core.h>

#include <atomic>
#include <thread>

#include "relicfs/formats/table.h"
#include "relicfs/store/new_files.h"
#include "relicfs/store/source.h"
#include "relicfs/tree/model/limits.h"

namespace relicfs::cli {
namespace {

class Surveyor {
 public:
  Surveyor(Disk& disk, const Settings& settings) : disk_(disk), settings_(settings) {}

  SiteSurvey run() {
    top_ = settings_.source;
    if (isPlainFolder(top_) && settings_.format == nullptr) {
      gather("");
    } else {
      top_ = parentPath(top_);
      folders_.emplace_back();
      entries_[baseName(settings_.source)].sort = Sort::document;
    }
    examineFiles();
    for (auto& [path, entry] : entries_) place(path, entry);
    for (const std::string& folder : folders_) placeIndex(folder);
    survey_.map.connect();
    return std::move(survey_);
  }

 private:
  // An unread file is one that could not be opened as the document that it seems to be.
  enum class Sort : std::uint8_t { file, unread, document, folder, link };
  struct Entry {
    Sort sort = Sort::file;
    std::optional<Synopsis> synopsis;
  };

  bool isPlainFolder(const std::string& path) {
    try {
      Source source(disk_, path, Look::quick);
      return source.isFolder() && detectFormat(source) == nullptr;
    } catch (const std::runtime_error&) {
      return false;
    }
  }

  void gather(const std::string& folder) {
    folders_.push_back(folder);
    for (const FolderEntry& found : disk_.list(joinPath(top_, folder))) {
      const std::string path = joinPath(folder, found.name);
      if (isSaveFileName(found.name)) continue;
      if (S_ISREG(found.type)) entries_[path].sort = Sort::file;
      if (S_ISLNK(found.type)) entries_[path].sort = Sort::link;
      if (!S_ISDIR(found.type)) continue;
      const bool isPlain = isPlainFolder(joinPath(top_, path));
      entries_[path].sort = isPlain ? Sort::folder : Sort::document;
      if (isPlain) gather(path);
    }
  }

  void examine(const std::string& path, Entry& entry) {
    try {
      Source source(disk_, joinPath(top_, path), Look::quick);
      const Format* format = source.path() == settings_.source ? settings_.format : nullptr;
      if (format == nullptr) format = detectFormat(source);
      if (format == nullptr) return;
      if (format->describe != nullptr) {
        entry.synopsis = format->describe(source);
      } else if (!openDocument(*format, source, {.base = settings_.open.base, .amongOthers = true})
                      ->view(pageView)) {
        entry.sort = Sort::unread;
        return;
      }
      entry.sort = Sort::document;
    } catch (const std::exception&) {
      if (entry.sort == Sort::file) entry.sort = Sort::unread;
    }
  }

  void examineFiles() {
    std::vector<std::pair<const std::string, Entry>*> files;
    for (auto& entry : entries_) {
      if (entry.second.sort == Sort::file || joinPath(top_, entry.first) == settings_.source)
        files.push_back(&entry);
    }
    std::atomic<std::size_t> next = 0;
    std::vector<std::jthread> threads(std::clamp(std::thread::hardware_concurrency(), 1U, 4U));
    for (std::jthread& thread : threads) {
      thread = std::jthread([&] {
        for (std::size_t i = next++; i < files.size(); i = next++) examine(files[i]->first, files[i]->second);
      });
    }
  }

  // Whether something other than a document keeps that name in the site.
  bool isKept(const std::string& path) const {
    const auto found = entries_.find(path);
    return found != entries_.end() && found->second.sort != Sort::document;
  }

  void place(const std::string& path, Entry& entry) {
    const std::string source = joinPath(top_, path);
    if (entry.sort == Sort::file) survey_.map.add(source, {path, path, {baseName(path)}});
    if (entry.sort != Sort::document) return;
    // This is how the workspace names a page.
    std::string page = path + std::string(pageView.suffix);
    while (isKept(page)) page += pageView.suffix;
    if (baseName(page).size() > limits::nameLength) return;
    survey_.documents[page] = source;
    survey_.map.add(source, {path, page, std::move(entry.synopsis).value_or(Synopsis{baseName(path)})});
  }

  // A symlink to a document takes the name of a page too.
  void placeIndex(const std::string& folder) {
    const auto isTaken = [&](const std::string& path) {
      const auto stem = entries_.find(path.substr(0, path.size() - pageView.suffix.size()));
      return isKept(path) || survey_.documents.contains(path) ||
             (stem != entries_.end() && stem->second.sort == Sort::link);
    };
    int number = 1;
    while (isTaken(joinPath(folder, indexName(number)))) ++number;
    const std::string& index = survey_.indexes[folder] = joinPath(folder, indexName(number));
    if (!folder.empty()) survey_.map.add(joinPath(top_, folder), {folder, index, {baseName(folder) + '/'}});
  }

  Disk& disk_;
  const Settings& settings_;
  // The folder that the site's top stands for.
  std::string top_;
  std::map<std::string, Entry> entries_;
  std::vector<std::string> folders_;
  SiteSurvey survey_;
};

}  // namespace

SiteSurvey surveyArchive(Disk& disk, const Settings& settings) { return Surveyor(disk, settings).run(); }

std::string indexName(int number) {
  return number == 1 ? "index.html" : fmt::format("index-{}.html", number);
}

}  // namespace relicfs::cli
