#include "notifier.h"

namespace relicfs {

void Notifier::send(Notices notices, std::function<void()> then) {
  inodes_.add([this, notices = std::move(notices), then = std::move(then)] {
    std::vector<InodeNumber> unknown;
    for (const InodeNumber number : notices.inodes) {
      if (fuse_lowlevel_notify_inval_inode(session_, number, 0, 0) == -ENOENT) unknown.push_back(number);
    }
    if (then) then();
    if (notices.entries.empty() && unknown.empty()) return;
    names_.add([this, entries = notices.entries, unknown = std::move(unknown)] {
      for (const auto& [folder, name] : entries) {
        while (const unsigned holds = holds_) holds_.wait(holds);
        fuse_lowlevel_notify_inval_entry(session_, folder, name.data(), name.size());
      }
      if (unknown.empty()) return;
      // The kernel may have been about to make these from an answer that is now out of date.
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
      for (const InodeNumber number : unknown) fuse_lowlevel_notify_inval_inode(session_, number, 0, 0);
    });
  });
}

std::shared_ptr<void> Notifier::holdNames() {
  ++holds_;
  return {nullptr, [this](void* /*nothing*/) {
            --holds_;
            holds_.notify_all();
          }};
}

void Notifier::giveAhead(InodeNumber file, std::function<void()> answer) {
  // One `cat` in a huge folder should not fill the cache with all of it.
  constexpr std::size_t mostBatches = 64;
  const InodeNumber folder = workspace_.parentOf(file);
  if (!giving_.insert(folder).second) return answer();
  // The reader waits for the first batch, or it would race us and ask for each file. It must not wait behind
  // another job, which may need the page that it has locked.
  if (!isIdle()) std::exchange(answer, nullptr)();
  inodes_.add([this, folder, file, answer = std::move(answer)] {
    giveSome(folder, file, mostBatches);
    if (answer) answer();
  });
}

void Notifier::giveSome(InodeNumber folder, InodeNumber last, std::size_t batches) {
  std::vector<Pages> pages;
  {
    const std::scoped_lock guard(workspace_.mutex);
    pages = workspace_.readAhead(last);
    if (last == 0 || batches == 1) {
      giving_.erase(folder);
    } else {
      inodes_.add([=, this] { giveSome(folder, last, batches - 1); });
    }
  }
  for (const Pages& file : pages) give(file.number, file.bytes);
}

void Notifier::give(InodeNumber file, std::string_view bytes) const {
  if (bytes.empty()) return;
  fuse_bufvec buffer{};
  buffer.count = 1;
  buffer.buf[0].size = bytes.size();
  buffer.buf[0].mem = const_cast<char*>(bytes.data());
  fuse_lowlevel_notify_store(session_, file, 0, &buffer, FUSE_BUF_NO_SPLICE);
}

void Notifier::expireAttributes(InodeNumber file) const {
  fuse_lowlevel_notify_inval_inode(session_, file, -1, 0);
}

void Notifier::stop() {
  inodes_.stop();
  names_.stop();
}

}  // namespace relicfs
