#include "relicfs/store/file_blob.h"

#include <fcntl.h>

#include <algorithm>
#include <mutex>
#include <shared_mutex>
#include <system_error>

#include "relicfs/store/bytes.h"
#include "relicfs/store/large_block.h"
#include "staging.h"

namespace relicfs {
namespace {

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
    length = inMemory(std::min<std::uint64_t>(length, size_ - offset));
    if (size_ <= small) return std::string(clip(bytes(), offset, length));
    const std::shared_lock guard(mutex_);
    if (!file_) return {loaded_.as<char>() + offset, length};
    std::string part(length, '\0');
    fill(offset, part.data(), length);
    return part;
  }

  std::string_view bytes() const override {
    const std::size_t size = inMemory(size_);
    const std::unique_lock guard(mutex_);
    if (file_) {
      LargeBlock memory(size);
      fill(0, memory.as<char>(), size);
      loaded_ = std::move(memory);
      file_ = {};
    }
    return {loaded_.as<char>(), size};
  }

  void detach() const override {
    if (size_ <= largestHeld || !spill()) bytes();
  }

 private:
  // Goes over to a copy in a file that has no name. False if there is no room for one.
  bool spill() const {
    constexpr std::uint64_t chunk = 4 << 20;
    if (const std::shared_lock guard(mutex_); !file_ || spilled_) return true;
    Descriptor copy(::open("/var/tmp", O_TMPFILE | O_RDWR | O_CLOEXEC, S_IRUSR), "a copy of " + file_.path());
    for (std::uint64_t done = 0; done < size_; done += chunk) {
      const std::string part = read(done, chunk);
      if (!tidyUp([&] { disk_.write(copy, done, part); })) return false;
    }
    const std::unique_lock guard(mutex_);
    if (file_) file_ = std::move(copy);
    return spilled_ = true;
  }

  void fill(std::uint64_t offset, char* into, std::size_t length) const {
    if (disk_.read(file_, offset, into, length) == length) return;
    throw std::system_error(EIO, std::generic_category(),
                            "another program has cut " + file_.path() + " short");
  }

  Disk& disk_;
  std::uint64_t size_;
  Time modified_;
  mutable std::shared_mutex mutex_;
  // Open until the bytes are loaded.
  mutable Descriptor file_;
  mutable bool spilled_ = false;
  mutable LargeBlock loaded_;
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
