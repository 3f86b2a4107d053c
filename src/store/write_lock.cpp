#include "relicfs/store/write_lock.h"

#include <fcntl.h>
#include <sys/file.h>

#include <map>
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

// Whether a relicfs has locked that byte. Another program's lock on a whole file covers it too, but starts
// before our bytes.
bool isLocked(const Descriptor& file, off_t byte) {
  struct flock lock{.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = byte, .l_len = 1};
  return file && ::fcntl(file.number(), F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK &&
         lock.l_start >= endingByte;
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

// Who has a lock that we want.
enum class Holder : std::uint8_t { nobody, servingDaemon, endingDaemon, otherProgram };

// An NFS client that holds a delegation says that a file has no locks, without asking the server. So on a
// share a holder counts as serving unless it is seen to be ending. On a local disk a daemon sets its new mark
// before it drops the old one, so they are looked for in that order.
Holder holderOf(const Site& site, const Descriptor& file) {
  if (site.volume.isShared())
    return isLocked(file, endingByte) ? Holder::endingDaemon : Holder::servingDaemon;
  if (isLocked(file, servingByte)) return Holder::servingDaemon;
  return isLocked(file, endingByte) ? Holder::endingDaemon : Holder::otherProgram;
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

// How long to wait for each kind of holder. A daemon that is ending gets as long as its last save may take.
struct Patience {
  Duration servingDaemon;
  Duration otherProgram;

  Duration with(Holder holder) const {
    return holder == Holder::endingDaemon    ? 10min
           : holder == Holder::servingDaemon ? servingDaemon
                                             : otherProgram;
  }
};

// Calls `attempt` until it meets nobody, or has waited too long for the holder that it returns.
template <typename Attempt>
Holder keepTrying(const Site& site, Patience patience, const Attempt& attempt) {
  const Clock clock;
  for (std::map<Holder, Duration> firstMet;; std::this_thread::sleep_for(site.beside ? 20ms : 2ms)) {
    const Holder holder = attempt();
    const Duration now = clock.elapsed();
    if (holder == Holder::nobody ||
        now - firstMet.emplace(holder, now).first->second >= patience.with(holder))
      return holder;
  }
}

// The daemon that has the source by the other kind of lock: on the server if we are its client, and the
// reverse.
Holder holderAcrossShare(Disk& disk, const Site& site) {
  if (site.beside) return isServedFromServer(disk, site) ? Holder::servingDaemon : Holder::nobody;
  const Descriptor file = openLockFile(disk, site);
  if (!isLocked(file, writingByte)) return Holder::nobody;
  return isLocked(file, servingByte) ? Holder::servingDaemon : Holder::endingDaemon;
}

}  // namespace

void WriteLock::acquire(const std::string& path, Duration patience) {
  const std::scoped_lock guard(mutex_);
  const auto found = disk_.info(path);
  if (!found) return;
  const Site site(disk_, path, *found);
  if (leadsTo(disk_, site.lockedPath(), held_)) return;
  // A daemon has no mark for an instant after it has taken its lock, and a reader holds one for an instant.
  const Holder holder = keepTrying(site, {patience, std::max<Duration>(patience, 100ms)}, [&] {
    if (const Holder across = holderAcrossShare(disk_, site); across != Holder::nobody) return across;
    Descriptor file = openToLock(disk_, site);
    if (!file) return disk_.info(path) ? Holder::servingDaemon : Holder::nobody;
    const Outcome outcome = outcomeOf(site.volume.isShared() ? lockByte(file, writingByte, F_WRLCK)
                                                             : ::flock(file.number(), LOCK_EX | LOCK_NB),
                                      file);
    if (site.beside) disk_.revalidate(site.lockFile);
    if (outcome == Outcome::taken) return holderOf(site, file);
    // The holder has replaced or removed the file, and let go of the old one.
    if (!leadsTo(disk_, site.lockedPath(), file)) return Holder::endingDaemon;
    letGo();
    held_ = std::move(file);
    beside_ = site.beside;
    reliable_ = outcome == Outcome::granted && site.volume.hasLocks;
    return Holder::nobody;
  });
  if (holder != Holder::nobody) {
    throw std::system_error(EBUSY, std::generic_category(),
                            holder == Holder::otherProgram
                                ? "another program has locked it"
                                : "it is already mounted for writing, or being edited");
  }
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
  // A daemon needs a moment to notice that it has been unmounted. Another program may be writing under its
  // lock, but it may also be the one that has started us, and wait for us to end.
  keepTrying(site, {250ms, 2s}, [&] {
    const Descriptor file = site.beside ? openLockFile(disk, site) : disk.open(path, O_RDONLY, 0);
    if (!file) return Holder::nobody;
    if (site.volume.isShared()) return isLocked(file, writingByte) ? holderOf(site, file) : Holder::nobody;
    if (outcomeOf(::flock(file.number(), LOCK_SH | LOCK_NB), file) == Outcome::taken)
      return holderOf(site, file);
    return leadsTo(disk, path, file) ? Holder::nobody : Holder::servingDaemon;
  });
}

void WriteLock::requireNoOtherWriter(Disk& disk, const std::string& path) {
  const Descriptor file = disk.open(path, O_RDONLY, 0);
  struct flock lock{.l_type = F_RDLCK, .l_whence = SEEK_SET, .l_start = 0, .l_len = endingByte};
  if (file && ::fcntl(file.number(), F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK)
    throw std::system_error(EBUSY, std::generic_category(),
                            "another program has locked " + path + " for writing");
}

}  // namespace relicfs
