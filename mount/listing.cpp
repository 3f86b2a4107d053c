// The callback that lists a folder.
#include "server.h"

namespace relicfs {
namespace {

// The answer to one request for a part of a listing.
class ListingAnswer {
 public:
  ListingAnswer(fuse_req_t request, std::size_t size) : request_(request), size_(size) {
    bytes_.reserve(size);
  }

  bool hasRoomFor(const char* name) const { return bytes_.size() + lengthOf(name) <= size_; }

  void add(const char* name, const fuse_entry_param& entry, std::uint64_t offset) {
    const std::size_t at = bytes_.size();
    bytes_.resize(at + lengthOf(name));
    fuse_add_direntry_plus(request_, &bytes_[at], bytes_.size() - at, name, &entry,
                           static_cast<off_t>(offset));
  }

  void addDots(const char* name, InodeNumber folder, std::uint64_t offset) {
    fuse_entry_param entry{};
    entry.attr.st_ino = folder;
    entry.attr.st_mode = S_IFDIR;
    add(name, entry, offset);
  }

  void operator()() const { fuse_reply_buf(request_, bytes_.data(), bytes_.size()); }

 private:
  std::size_t lengthOf(const char* name) const {
    return fuse_add_direntry_plus(request_, nullptr, 0, name, nullptr, 0);
  }

  fuse_req_t request_;
  std::size_t size_;
  std::string bytes_;
};

void onList(fuse_req_t request, fuse_ino_t folder, std::size_t size, off_t offset, fuse_file_info* /*file*/) {
  Server& server = Server::of(request);
  server.serve(request, Wait::never, [&] {
    ListingAnswer answer(request, size);
    if (offset < 1) answer.addDots(".", folder, 1);
    if (offset < 2) answer.addDots("..", server.workspace.parentOf(folder), 2);
    std::size_t counted = 0;
    std::size_t total = 0;
    std::string name;
    const auto add = [&](std::string_view shown, const Attributes& attributes, std::uint64_t next) {
      name = shown;
      if (!answer.hasRoomFor(name.c_str())) return false;
      answer.add(name.c_str(), server.entryOf(attributes), next);
      ++counted;
      return true;
    };
    try {
      total = server.workspace.list(folder, offset, callerOf(request), add);
    } catch (const std::exception&) {
      // What has been counted must reach the kernel; the next request meets the failure again.
      if (counted == 0) throw;
    }
    // After the end, the caller turns to all that it has been given.
    server.justListed = counted != 0 ? counted : total;
    return [&server, folder, atEnd = counted == 0, answer = std::move(answer)] {
      answer();
      if (atEnd) server.workspace.prepareWalk(folder);
    };
  });
}

}  // namespace

void addListingOperations(fuse_lowlevel_ops& operations) { operations.readdirplus = onList; }

}  // namespace relicfs
