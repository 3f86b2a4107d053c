#include "relicfs/formats/real_folder.h"

#include <fcntl.h>

#include "relicfs/store/bytes.h"
#include "relicfs/store/file_blob.h"
#include "relicfs/store/new_files.h"
#include "relicfs/tree/model/error.h"

namespace relicfs {
namespace {

// What the three kinds of entry have in common.
template <typename Base>
class RealNode : public Base, public RealEntry {
 public:
  using RealEntry::RealEntry;

  // By path, since hard links share an inode and a save replaces it.
  NodeId id() const override { return {0, static_cast<std::uint32_t>(path().size()), fingerprintOf(path())}; }
  Traits traits() const override { return {.readOnly = true}; }
  std::optional<Time> modified() const override { return info().modified; }
};

class RealValue final : public RealNode<Value> {
 public:
  using RealNode::RealNode;

  std::string read() const override { return readPart(0, SIZE_MAX); }
  std::uint64_t size() const override { return info().size; }
  std::string readPart(std::uint64_t offset, std::size_t length) const override {
    // Merely opening a device can set it going.
    Descriptor file =
        disk().info(path()).value_or(FileInfo()).isFile() ? disk().open(path(), O_RDONLY, 0) : Descriptor();
    const FileInfo now = file ? disk().info(file) : FileInfo();
    // The reader was let in by the owner and the mode that were shown.
    if (now.mode != info().mode || !now.sameOwner(info())) throw Error(ESTALE, "it is gone");
    return makeFileBlob(disk(), std::move(file), now)->read(offset, length);
  }
};

class RealLink final : public RealNode<Link> {
 public:
  using RealNode::RealNode;

  std::string target() const override { return disk().readLink(path()); }
};

class RealFolder final : public RealNode<Folder> {
 public:
  RealFolder(Disk& disk, std::string path, const FileInfo& info, RealFolderOptions options)
      : RealNode(disk, std::move(path), info), options_(std::move(options)) {}

  Traits traits() const override { return {.readOnly = !options_.takesScratch}; }

  void list(const Visitor& visit) const override {
    if (!options_.only.empty()) return visit(options_.only);
    for (const FolderEntry& entry : disk().list(path())) {
      if (shows(entry.name)) visit(entry.name);
    }
  }

  NodePtr find(std::string_view name) const override {
    if (!shows(name)) return nullptr;
    std::string child = joinPath(path(), name);
    const auto found = disk().info(child);
    if (!found) return nullptr;
    if (found->isFolder()) return std::make_shared<RealFolder>(disk(), std::move(child), *found, options_);
    if (found->isLink()) return std::make_shared<RealLink>(disk(), std::move(child), *found);
    return found->isFile() ? std::make_shared<RealValue>(disk(), std::move(child), *found) : nullptr;
  }

  // Only parsing every file would tell.
  std::optional<std::size_t> folderCount() const override { return std::nullopt; }

 private:
  bool shows(std::string_view name) const {
    if (!options_.only.empty()) return name == options_.only;
    return !isSaveFileName(name) && !(options_.hidesBackups && isBackup(name));
  }

  // Xerox's archives have names such as `Foo.mesa.~1~`, which are no backup of anything.
  bool isBackup(std::string_view name) const {
    return name.size() > 1 && name.ends_with('~') &&
           disk().info(joinPath(path(), name.substr(0, name.size() - 1)));
  }

  RealFolderOptions options_;
};

class FolderOfFiles final : public Document {
 public:
  explicit FolderOfFiles(FolderPtr top) : top_(std::move(top)) {}

  FolderPtr root() override { return top_; }
  SavePlan save(Time /*now*/, Changes& /*changes*/) override { return {}; }
  Report report() override { return {}; }
  std::size_t memory() const override { return 0; }

 private:
  FolderPtr top_;
};

}  // namespace

bool RealEntry::refresh() {
  const FileInfo old = std::exchange(info_, disk_.info(path_).value_or(FileInfo()));
  return !old.sameStamp(info_) || old.changed != info_.changed;
}

std::unique_ptr<Document> openRealFolder(Disk& disk, const std::string& path,
                                         const RealFolderOptions& options) {
  const auto found = disk.info(path);
  if (!found || !found->isFolder()) throw Error(ENOTDIR, "it is not a folder");
  return std::make_unique<FolderOfFiles>(std::make_shared<RealFolder>(disk, path, *found, options));
}

}  // namespace relicfs
