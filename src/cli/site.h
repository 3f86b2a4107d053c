// Makes a web site of the pages that `unpack -o view=html` writes: it gives each folder an index and each
// page its path, and leads each symlink to a document to that document's page.
#pragma once

#include <map>

#include "relicfs/store/disk.h"
#include "relicfs/tree/page/page.h"
#include "site_survey.h"

namespace relicfs::cli {

// All paths are from the site's top.
class Site {
 public:
  // `source` is the archive, and `top` the folder that is being filled.
  Site(Disk& disk, std::string source, std::string top, const SiteSurvey& survey);

  // Makes a page show where it is.
  void placePage(const std::string& path, std::string& page);

  // These note what has been written.
  void addFolder(const std::string& path);
  void addFile(const std::string& path, bool isPage);
  // A symlink waits until all pages are known.
  void addLink(const std::string& path, std::string target);
  // Writes the symlinks and the indexes.
  void finish();

 private:
  // The path in the archive at which a symlink ends; none if it leads nowhere or outside.
  std::optional<std::string> endOf(const std::string& link) const;
  // The page of the document at that path of the archive, if it is one.
  std::optional<std::string> pageOf(std::string path) const;
  void writeLink(const std::string& path, const std::string& target);
  // `target` is from the top.
  void list(IndexEntry::Sort sort, const std::string& path, const std::string& target);
  // The folders from the top down to that one, as seen from `from`.
  std::vector<IndexEntry> foldersDownTo(std::string folder, const std::string& from);
  // The path of a folder's index: `index.html`, unless the archive has taken that name.
  const std::string& indexOf(const std::string& folder);

  Disk& disk_;
  std::string source_;
  std::string top_;
  const SiteSurvey& survey_;
  std::map<std::string, std::string> indexes_;
  std::vector<Findable> findables_;
  // Each folder's entries. Until the end their targets are from the top, and a folder's is itself.
  std::map<std::string, std::vector<IndexEntry>> folders_{{"", {}}};
  // Whether each file is a page.
  std::map<std::string, bool> files_;
  std::map<std::string, std::string> links_;
};

}  // namespace relicfs::cli
