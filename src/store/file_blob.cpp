#include "relicfs/store/file_blob.h"

#include <fcntl.h>
#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
#include <mutex>
#include <shared_mutex>
#include <system_error>

namespace relicfs {
namespace {

using Memory = std::unique_ptr<char, void (*)(void*)>;

// Loading a large file takes longer in page faults than in copying, unless the pages are huge.
Memory allocateForFile(std::size_t size) {
  constexpr std::size_t hugePage = std::size_t{2} << 20;
  void* start = nullptr;
  if (::posix_memalign(&start, size < hugePage ? sizeof start : hugePage, size + 1) != 0)
    throw std::bad_alloc();
  if (size >= hugePage) ::madvise(start, size / hugePage * hugePage, MADV_HUGEPAGE);
  return {static_cast<char*>(start), std::free};
}

class FileBlob final : public Blob {
 public:
  FileBlob(Disk& disk, Descriptor file, const FileInfo& info)
      : disk_(disk), size_(info.size), modified_(info.modified), file_(std::move(file)) {}

  std::uint64_t size() const override { return size_; }
  Time modified() const override { return modified_; }

  std::string read(std::uint64_t offset, std::size_t length) const override {
    // Detection looks at both ends of a file several times.
    constexpr std::uint64_t small = 64 << 10;
    if (offset >= size_) return {};
    length = std::min<std::uint64_t>(length, size_ - offset);
    if (size_ <= small) return std::string(bytes().substr(offset, length));
    const std::shared_lock guard(mutex_);
    if (loaded_) return {loaded_.get() + offset, length};
    std::string part(length, '\0');
    fill(offset, part.data(), length);
    return part;
  }

  std::string_view bytes() const override {
    const std::unique_lock guard(mutex_);
    if (!loaded_) {
      Memory memory = allocateForFile(size_);
      fill(0, memory.get(), size_);
      loaded_ = std::move(memory);
      file_ = {};
    }
    return {loaded_.get(), size_};
  }

 private:
  void fill(std::uint64_t offset, char* into, std::size_t length) const {
    if (disk_.read(file_, offset, into, length) == length) return;
    throw std::system_error(EIO, std::generic_category(),
                            "another program has cut " + file_.path() + " short");
  }

  Disk& disk_;
  std::uint64_t size_;
  Time modified_;
  mutable std::shared_mutex mutex_;
  mutable Descriptor file_;
  mutable Memory loaded_{nullptr, std::free};
};

}  // namespace

BlobPtr makeFileBlob(Disk& disk, Descriptor file, const FileInfo& info) {
  return std::make_shared<FileBlob>(disk, std::move(file), info);
}

BlobPtr openBlob(Disk& disk, const std::string& path) {
  // Merely opening a device can set it going.
  const auto found = disk.info(path);
  Descriptor file = found && found->isFile() ? disk.open(path, O_RDONLY, 0) : Descriptor();
  if (!file) return nullptr;
  const FileInfo info = disk.info(file);
  return makeFileBlob(disk, std::move(file), info);
}

}  // namespace relicfs
