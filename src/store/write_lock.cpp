#include "relicfs/store/write_lock.h"

#include <fcntl.h>
#include <sys/file.h>

#include <system_error>
#include <thread>

#include "staging.h"

namespace relicfs {
namespace {

using namespace std::chrono_literals;

static_assert(sizeof(off_t) == sizeof(std::int64_t), "build with _FILE_OFFSET_BITS=64");

// Locks are on bytes that no file reaches, since those of an SMB share stop reads and writes.
constexpr off_t servingByte = INT64_MAX - 1;
constexpr off_t writingByte = INT64_MAX - 2;
constexpr off_t endingByte = INT64_MAX - 3;

int lockByte(const Descriptor& file, off_t byte, short type) {
  struct flock lock{.l_type = type, .l_whence = SEEK_SET, .l_start = byte, .l_len = 1};
  return ::fcntl(file.number(), F_OFD_SETLK, &lock);
}

bool isLocked(const Descriptor& file, off_t byte) {
  struct flock lock{.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = byte, .l_len = 1};
  return file && ::fcntl(file.number(), F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

void setServing(const Descriptor& file, bool serving) {
  if (!file) return;
  lockByte(file, serving ? servingByte : endingByte, F_RDLCK);
  lockByte(file, serving ? endingByte : servingByte, F_UNLCK);
}

enum class Outcome : std::uint8_t { granted, taken, unsupported };

Outcome outcomeOf(int result, const Descriptor& file) {
  if (result == 0) return Outcome::granted;
  const int code = errno;
  if (code == EWOULDBLOCK || code == EACCES || code == EINTR) return Outcome::taken;
  if (code == ENOLCK || code == EOPNOTSUPP || code == ENOSYS || code == EINVAL) return Outcome::unsupported;
  throw std::system_error(code, std::generic_category(), "cannot lock " + file.path());
}

bool leadsTo(Disk& disk, const std::string& path, const Descriptor& file) {
  const auto found = disk.info(path);
  return file && found && found->sameFile(disk.info(file));
}

// Where the locks of one source are.
struct Site {
  Site(Disk& disk, const std::string& path, const FileInfo& found)
      : source(path),
        info(found),
        volume(disk.volumeOf(path, found)),
        lockFile(companionPath(path, found.isFolder(), lockSuffix)),
        // The folder around a file that is itself mounted is not the one that other writers see.
        beside(volume.isShared() && (found.isFolder() || !found.isMountPoint)) {}

  const std::string& lockedPath() const { return beside ? lockFile : source; }

  std::string source;
  FileInfo info;
  Volume volume;
  std::string lockFile;
  bool beside;
};

// An NFS client that holds a delegation says that a file has no locks, without asking the server. So on a
// share a holder counts as serving unless it is seen to be ending.
bool isServing(const Site& site, const Descriptor& file) {
  return site.volume.isShared() ? !isLocked(file, endingByte) : isLocked(file, servingByte);
}

// Whether a daemon on the server itself has the source. On NFS only an attempt to lock is sure to get there.
bool isServedFromServer(Disk& disk, const Site& site) {
  if (!site.info.isFile()) return false;
  if (site.volume.kind != Volume::Kind::nfs)
    return isLocked(disk.open(site.source, O_RDONLY, 0), servingByte);
  Descriptor file;
  tidyUp([&] { file = disk.open(site.source, O_RDWR, 0); });
  return file && outcomeOf(lockByte(file, servingByte, F_WRLCK), file) == Outcome::taken;
}

// Empty if there is none, or if it is somebody's private file.
Descriptor openLockFile(Disk& disk, const Site& site) {
  Descriptor file;
  if (site.volume.isShared()) disk.revalidate(site.lockFile);
  tidyUp([&] { file = disk.open(site.lockFile, O_RDONLY, 0); });
  return file;
}

// Empty if it has just come or gone.
Descriptor openToLock(Disk& disk, const Site& site) {
  if (!site.beside) return disk.open(site.source, site.volume.isShared() ? O_RDWR : O_RDONLY, 0);
  disk.revalidate(site.lockFile);
  try {
    if (Descriptor file = disk.open(site.lockFile, O_RDWR, 0)) return file;
    Descriptor file = disk.open(site.lockFile, O_RDWR | O_CREAT | O_EXCL, S_IRUSR | S_IWUSR);
    // Whoever may write the source must be able to take the lock after us.
    tidyUp([&] { disk.copyIdentity(disk.open(site.source, O_RDONLY, 0), file); });
    return file;
  } catch (const std::system_error& error) {
    const int code = error.code().value();
    if (code != EEXIST && code != ENOENT && code != ESTALE && code != EBUSY) throw;
    return {};
  }
}

// Calls `attempt` until it works. It sets `serving` unless it has met a daemon that is ending.
template <typename Attempt>
bool keepTrying(const Site& site, Duration patience, const Attempt& attempt) {
  constexpr auto longestLastSave = 10min;
  const Clock clock;
  for (const Duration start = clock.elapsed();; std::this_thread::sleep_for(site.beside ? 20ms : 2ms)) {
    bool serving = true;
    if (attempt(serving)) return true;
    if (clock.elapsed() - start >= (serving ? patience : longestLastSave)) return false;
  }
}

// Whether a holder of the other kind has the source.
bool isHeldOtherwise(Disk& disk, const Site& site, bool& serving) {
  if (site.beside) return isServedFromServer(disk, site);
  const Descriptor file = openLockFile(disk, site);
  if (!isLocked(file, writingByte)) return false;
  serving = isLocked(file, servingByte);
  return true;
}

}  // namespace

void WriteLock::acquire(const std::string& path, Duration patience) {
  const std::scoped_lock guard(mutex_);
  const auto found = disk_.info(path);
  if (!found) return;
  const Site site(disk_, path, *found);
  if (leadsTo(disk_, site.lockedPath(), held_)) return;
  const bool got = keepTrying(site, patience, [&](bool& serving) {
    if (isHeldOtherwise(disk_, site, serving)) return false;
    Descriptor file = openToLock(disk_, site);
    if (!file) return !disk_.info(path);
    const Outcome outcome = outcomeOf(site.volume.isShared() ? lockByte(file, writingByte, F_WRLCK)
                                                             : ::flock(file.number(), LOCK_EX | LOCK_NB),
                                      file);
    if (site.beside) disk_.revalidate(site.lockFile);
    if (outcome == Outcome::taken || !leadsTo(disk_, site.lockedPath(), file)) {
      serving = outcome == Outcome::taken && isServing(site, file);
      return false;
    }
    letGo();
    held_ = std::move(file);
    beside_ = site.beside;
    reliable_ = outcome == Outcome::granted && site.volume.hasLocks;
    return true;
  });
  if (!got)
    throw std::system_error(EBUSY, std::generic_category(),
                            "it is already mounted for writing, or being edited");
  setServing(held_, !ending_);
}

void WriteLock::release() noexcept {
  const std::scoped_lock guard(mutex_);
  letGo();
}

void WriteLock::letGo() noexcept {
  // The name goes while we still hold the lock, so that nobody takes one on a file that is about to go.
  tidyUp([&] {
    if (beside_ && leadsTo(disk_, held_.path(), held_)) disk_.remove(held_.path());
  });
  held_ = {};
  next_ = {};
  beside_ = false;
}

void WriteLock::extendTo(const std::string& path) {
  const std::scoped_lock guard(mutex_);
  if (beside_) return;
  next_ = disk_.open(path, O_RDONLY, 0);
  outcomeOf(::flock(next_.number(), LOCK_EX | LOCK_NB), next_);
  setServing(next_, !ending_);
}

void WriteLock::settle(const std::string& path) {
  const std::scoped_lock guard(mutex_);
  if (next_ && leadsTo(disk_, path, next_)) held_ = std::move(next_);
  next_ = {};
}

void WriteLock::announceEnd() {
  const std::scoped_lock guard(mutex_);
  ending_ = true;
  setServing(held_, false);
  setServing(next_, false);
}

void WriteLock::awaitLastSave(Disk& disk, const std::string& path) {
  const auto found = disk.info(path);
  if (!found) return;
  const Site site(disk, path, *found);
  // A daemon needs a moment to notice that it has been unmounted.
  keepTrying(site, 250ms, [&](bool& serving) {
    const Descriptor file = site.beside ? openLockFile(disk, site) : disk.open(path, O_RDONLY, 0);
    if (!file) return true;
    serving = isServing(site, file);
    if (site.volume.isShared()) return !isLocked(file, writingByte);
    return outcomeOf(::flock(file.number(), LOCK_SH | LOCK_NB), file) != Outcome::taken &&
           leadsTo(disk, path, file);
  });
}

}  // namespace relicfs
