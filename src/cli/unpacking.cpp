// Carries out `relicfs unpack`, which writes a source's tree, or its documents' views, as real files.
#include <fcntl.h>

#include <future>

#include "commands.h"
#include "offline_tree.h"
#include "options.h"
#include "relicfs/store/new_files.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/names/paths.h"
#include "site.h"
#include "terminal.h"

namespace relicfs::cli {
namespace {

class Unpacker {
 public:
  Unpacker(OfflineTree& tree, const Settings& settings, std::string top, const SiteSurvey& survey)
      : tree_(tree), top_(std::move(top)) {
    if (settings.view == &pageView) site_.emplace(disk_, settings.source, top_, survey);
  }

  void run() {
    const auto found = disk_.info(top_);
    if (found && (!found->isFolder() || !disk_.list(top_).empty())) {
      throw Error(EEXIST, "{} exists and is not an empty folder", top_);
    }
    disk_.makeFolders(top_, ACCESSPERMS);
    Progress progress("unpacking");
    tree_.walk([&](const OfflineTree::Entry& entry) {
      progress.step();
      const std::string& path = entry.path;
      if (path.ends_with('.') || path.ends_with(' ')) {
        if (const std::string why = whyNameFails(disk_, top_, baseName(path)); !why.empty())
          throw Error(EINVAL, "cannot create {}: {}", path, why);
      }
      if (entry.kind == Kind::folder) disk_.makeFolder(joinPath(top_, path), ACCESSPERMS);
      if (entry.kind == Kind::value)
        site_&& isPage(entry) ? writePage(*site_, entry) : writeFile(entry, DEFFILEMODE);
      if (entry.kind == Kind::link && !site_) writeLink(entry);
      if (site_) addToSite(*site_, entry);
    });
    if (writing_.valid()) writing_.get();
    if (site_) site_->finish();
  }

 private:
  void addToSite(Site& site, const OfflineTree::Entry& entry) {
    if (entry.kind == Kind::folder) return site.addFolder(entry.path);
    if (entry.kind == Kind::link) return site.addLink(entry.path, tree_.workspace().readLink(entry.number));
    site.addFile(entry.path, isPage(entry));
  }

  // A document without a page is a folder, in which no name ends so.
  bool isPage(const OfflineTree::Entry& file) {
    return file.path.ends_with(pageView.suffix) && !tree_.workspace().formatOf(file.number).empty();
  }

  // One page goes to the disk while the next is made.
  void writePage(Site& site, const OfflineTree::Entry& file) {
    std::string page = tree_.readAll(file.number);
    site.placePage(file.path, page);
    if (writing_.valid()) writing_.get();
    writing_ =
        std::async(std::launch::async, [this, path = joinPath(top_, file.path), page = std::move(page)] {
          disk_.write(disk_.open(path, O_WRONLY | O_CREAT | O_EXCL, DEFFILEMODE), 0, page);
        });
  }

  void writeFile(const OfflineTree::Entry& file, mode_t mode) {
    const Descriptor made = disk_.open(joinPath(top_, file.path), O_WRONLY | O_CREAT | O_EXCL, mode);
    std::uint64_t offset = 0;
    tree_.readThrough(file.number, [&](std::string_view bytes) {
      disk_.write(made, offset, bytes);
      offset += bytes.size();
    });
  }

  // A link into `.relicfs/` gets a read-only copy of its file to lead to. One to a past state is left out,
  // since each is a whole tree.
  void writeLink(const OfflineTree::Entry& link) {
    const std::string target = tree_.workspace().readLink(link.number);
    if (!tree_.workspace().formatOf(link.number).empty() &&
        target.find(joinPath(controlFolderName, "")) != std::string::npos) {
      const auto file = tree_.find(link.path);
      if (!file || file->kind != Kind::value) return;
      const std::string copy = joinPath(top_, file->path);
      disk_.makeFolders(parentPath(copy), ACCESSPERMS);
      if (!disk_.info(copy)) writeFile(*file, S_IRUSR | S_IRGRP | S_IROTH);
    }
    disk_.makeLink(target, joinPath(top_, link.path));
  }

  OfflineTree& tree_;
  std::string top_;
  Disk disk_;
  std::optional<Site> site_;
  std::future<void> writing_;
};

}  // namespace

int runUnpack(const Arguments& arguments) {
  Settings settings = parseOptions(arguments.options, Purpose::reading).settings;
  settings.source = sourcePath(arguments.source, settings);
  Disk disk;
  SiteSurvey survey;
  if (settings.view == &pageView && (!settings.at || disk.info(settings.source))) {
    survey = surveyArchive(disk, settings);
    settings.open.site = &survey.map;
  }
  OfflineTree tree(settings);
  const std::string top = intendedPath(arguments.place);
  if (isWithin(parentPath(top), settings.source)) throw Error(EINVAL, "{} is inside it", arguments.place);
  Unpacker(tree, settings, top, survey).run();
  return exitFine;
}

}  // namespace relicfs::cli
