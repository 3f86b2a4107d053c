// Carries out `relicfs unpack`, `pack` and `new`, which turn a source into real files and back.
#include <fcntl.h>

#include "offline_tree.h"
#include "options.h"
#include "relicfs/formats/table.h"
#include "relicfs/store/new_files.h"
#include "relicfs/store/source.h"
#include "terminal.h"

namespace relicfs::cli {
namespace {

class Unpacker {
 public:
  Unpacker(OfflineTree& tree, std::string top) : tree_(tree), top_(std::move(top)) {}

  void run() {
    const auto found = disk_.info(top_);
    if (found && (!found->isFolder() || !disk_.list(top_).empty())) {
      throw Error(EEXIST, "{} exists and is not an empty folder", top_);
    }
    disk_.makeFolders(top_, ACCESSPERMS);
    Progress progress("unpacking");
    tree_.walk([&](Inode& entry, const std::string& path) {
      progress.step();
      if (entry.name.ends_with('.') || entry.name.ends_with(' ')) {
        if (const std::string why = whyNameFails(disk_, top_, entry.name); !why.empty())
          throw Error(EINVAL, "cannot create {}: {}", path, why);
      }
      if (entry.kind == Kind::folder) disk_.makeFolder(joinPath(top_, path), ACCESSPERMS);
      if (entry.kind == Kind::value) writeFile(entry, path, DEFFILEMODE);
      if (entry.kind == Kind::link) writeLink(entry, path);
    });
  }

 private:
  void writeFile(Inode& file, const std::string& path, mode_t mode) {
    const Descriptor made = disk_.open(joinPath(top_, path), O_WRONLY | O_CREAT | O_EXCL, mode);
    std::uint64_t offset = 0;
    tree_.readThrough(file, [&](std::string_view bytes) {
      disk_.write(made, offset, bytes);
      offset += bytes.size();
    });
  }

  // A link into `.relicfs/` gets a read-only copy of its file to lead to. One to a past state is left out,
  // since each is a whole tree.
  void writeLink(Inode& link, const std::string& path) {
    const std::string target = tree_.view().readLink(link);
    if (!link.session->isFolderOfFiles() &&
        target.find(joinPath(controlFolderName, "")) != std::string::npos) {
      Inode* file = tree_.find(path);
      if (file == nullptr || file->kind != Kind::value) return;
      const std::string copy = joinPath(top_, file->path());
      disk_.makeFolders(parentPath(copy), ACCESSPERMS);
      if (!disk_.info(copy)) writeFile(*file, file->path(), S_IRUSR | S_IRGRP | S_IROTH);
    }
    disk_.makeLink(target, joinPath(top_, path));
  }

  OfflineTree& tree_;
  std::string top_;
  Disk disk_;
};

class EmptyFolder final : public Folder {
 public:
  NodeId id() const override { return {}; }
  void list(const Visitor& /*visit*/) const override {}
  NodePtr find(std::string_view /*name*/) const override { return nullptr; }
};

int makeSource(Disk& disk, const Format& format, Folder& tree, const std::string& source) {
  const std::string path = intendedPath(source);
  if (const auto found = disk.info(path);
      found && !(format.isFolder && found->isFolder() && disk.list(path).empty())) {
    throw Error(EEXIST, "it exists, and nothing is overwritten");
  }
  Progress progress("packing");
  createSource(disk, path, format.isFolder, format.pack(tree, baseName(path), Clock().now()));
  // A tree may hold what the format can store and the original program cannot take.
  Source made(disk, path);
  const Report report = openDocument(format, made, {})->report();
  const auto paused = progress.pause();
  for (const std::string& oddity : report.oddities) complain(fmt::format("in {}: {}", source, oddity));
  return exitFine;
}

}  // namespace

int runUnpack(const Arguments& arguments) {
  OfflineTree tree(arguments);
  const std::string top = intendedPath(arguments.place);
  if (isWithin(parentPath(top), existingPath(arguments.source)))
    throw Error(EINVAL, "{} is inside it", arguments.place);
  Unpacker(tree, top).run();
  return exitFine;
}

int runPack(const Arguments& arguments) {
  const Format& format = formatNamed(arguments.format);
  Disk disk;
  const std::string folder = intendedPath(arguments.place);
  if (const auto found = disk.info(folder); !found || !found->isFolder())
    throw Error(ENOTDIR, "{} is not a folder", arguments.place);
  return makeSource(disk, format, *openRealFolder(disk, folder)->root(), arguments.source);
}

int runNew(const Arguments& arguments) {
  Disk disk;
  EmptyFolder nothing;
  return makeSource(disk, formatNamed(arguments.format), nothing, arguments.source);
}

}  // namespace relicfs::cli
