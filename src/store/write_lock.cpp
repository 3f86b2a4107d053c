#include "relicfs/store/write_lock.h"

#include <fcntl.h>
#include <sys/file.h>

#include <system_error>
#include <thread>

namespace relicfs {
namespace {

using namespace std::chrono_literals;

// The mark of a serving daemon is a read lock on a byte that no file reaches.
struct flock servingByte(short type) {
  return {.l_type = type, .l_whence = SEEK_SET, .l_start = INT64_MAX - 1, .l_len = 1};
}

void setServing(const Descriptor& file, bool serving) {
  struct flock mark = servingByte(serving ? F_RDLCK : F_UNLCK);
  if (file) ::fcntl(file.number(), F_OFD_SETLK, &mark);
}

bool isServed(const Descriptor& file) {
  struct flock mark = servingByte(F_WRLCK);
  return ::fcntl(file.number(), F_OFD_GETLK, &mark) == 0 && mark.l_type != F_UNLCK;
}

// A file system that has no locks counts as granting them.
bool tryLock(const Descriptor& file, int kind) {
  return ::flock(file.number(), kind | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

bool leadsTo(Disk& disk, const std::string& path, const Descriptor& file) {
  const auto found = disk.info(path);
  return file && found && found->sameFile(disk.info(file));
}

// The locked file; empty if it is gone. None if its holder serves on, or never ends.
std::optional<Descriptor> waitForLock(Disk& disk, const std::string& path, int kind, Duration patience) {
  constexpr auto longestLastSave = 10min;
  const Clock clock;
  for (const Duration start = clock.elapsed();; std::this_thread::sleep_for(2ms)) {
    Descriptor file = disk.open(path, O_RDONLY, 0);
    if (!file) return file;
    if (!tryLock(file, kind)) {
      if (clock.elapsed() - start >= (isServed(file) ? patience : longestLastSave)) return std::nullopt;
    } else if (leadsTo(disk, path, file)) {
      return file;
    }
  }
}

}  // namespace

void WriteLock::acquire(const std::string& path, Duration patience) {
  const std::scoped_lock guard(mutex_);
  if (leadsTo(disk_, path, held_)) return;
  auto file = waitForLock(disk_, path, LOCK_EX, patience);
  if (!file) throw std::system_error(EBUSY, std::generic_category(), "it is already mounted for writing");
  held_ = std::move(*file);
  markServing(held_);
}

void WriteLock::release() {
  const std::scoped_lock guard(mutex_);
  held_ = {};
  next_ = {};
}

void WriteLock::extendTo(const std::string& path) {
  const std::scoped_lock guard(mutex_);
  next_ = disk_.open(path, O_RDONLY, 0);
  tryLock(next_, LOCK_EX);
  markServing(next_);
}

void WriteLock::settle(const std::string& path) {
  const std::scoped_lock guard(mutex_);
  if (next_ && leadsTo(disk_, path, next_)) held_ = std::move(next_);
  next_ = {};
}

void WriteLock::announceEnd() {
  const std::scoped_lock guard(mutex_);
  ending_ = true;
  markServing(held_);
  markServing(next_);
}

void WriteLock::markServing(const Descriptor& file) const { setServing(file, !ending_); }

void WriteLock::awaitLastSave(Disk& disk, const std::string& path) {
  // A daemon needs a moment to notice that it has been unmounted.
  waitForLock(disk, path, LOCK_SH, 250ms);
}

}  // namespace relicfs
