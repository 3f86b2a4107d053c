#include "relicfs/store/disk.h"

#include <dirent.h>
#include <fcntl.h>
#include <sys/statvfs.h>
#include <sys/sysmacros.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <algorithm>
#include <climits>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <limits>
#include <memory>
#include <system_error>
#include <thread>

#include "fence.h"

namespace relicfs {
namespace {

[[noreturn]] void failOn(const char* action, const std::string& path, int code = errno) {
  throw std::system_error(code, std::generic_category(), std::string("cannot ") + action + ' ' + path);
}

[[noreturn]] void failAsOpenOnShare(const std::string& path) {
  throw std::system_error(EBUSY, std::generic_category(),
                          "another program has " + path + " open on the share");
}

bool isAbsent(int code) { return code == ENOENT || code == ENOTDIR || code == ENAMETOOLONG; }

// From a timespec, or from what statx gives, which goes beyond 2038 on every machine.
template <typename Stamp>
Time timeOf(const Stamp& time) {
  constexpr std::int64_t range = 9'000'000'000;
  return Time(std::chrono::seconds(std::clamp<std::int64_t>(time.tv_sec, -range, range)) +
              Duration(time.tv_nsec));
}

std::optional<FileInfo> examine(int base, const char* rest, int flags) {
  struct statx s{};
  if (::statx(base, rest, flags | AT_SYMLINK_NOFOLLOW | AT_NO_AUTOMOUNT, STATX_BASIC_STATS, &s) != 0)
    return std::nullopt;
  return FileInfo{makedev(s.stx_dev_major, s.stx_dev_minor),
                  s.stx_ino,
                  s.stx_mode,
                  s.stx_uid,
                  s.stx_gid,
                  s.stx_nlink,
                  s.stx_size,
                  timeOf(s.stx_mtime),
                  timeOf(s.stx_ctime),
                  (s.stx_attributes & STATX_ATTR_MOUNT_ROOT) != 0};
}

// How long a client of a share may hold a closed file open.
constexpr std::chrono::milliseconds longestLateClose{6500};
// The kernel takes a lease away after 45 seconds, unless it has been set up otherwise.
constexpr std::chrono::seconds longestLease{60};

// Tries something until it works. False if it has not within `patience`.
template <typename Attempt>
bool persist(const Attempt& attempt, Duration patience = longestLateClose) {
  using namespace std::chrono_literals;
  const Clock clock;
  for (const Duration start = clock.elapsed(); !attempt(); std::this_thread::sleep_for(50ms)) {
    if (clock.elapsed() - start >= patience) return false;
  }
  return true;
}

// An attribute that the file system or our rights do not allow is passed over; a full disk is a failure.
void copyExtendedAttributes(const Descriptor& from, const Descriptor& to) {
  ::fremovexattr(to.number(), "system.posix_acl_access");
  if (::flistxattr(from.number(), nullptr, 0) <= 0) return;
  std::string names(XATTR_LIST_MAX, '\0');
  std::string value(XATTR_SIZE_MAX, '\0');
  const ssize_t length = ::flistxattr(from.number(), names.data(), names.size());
  for (const char* name = names.data(); name < names.data() + length; name += std::strlen(name) + 1) {
    const ssize_t size = ::fgetxattr(from.number(), name, value.data(), value.size());
    if (size < 0 || ::fsetxattr(to.number(), name, value.data(), size, 0) == 0) continue;
    if (errno == ENOSPC || errno == EDQUOT) failOn("set the attributes of", to.path());
  }
}

}  // namespace

Time toTime(const timespec& time) { return timeOf(time); }

timespec toTimespec(Time time) {
  const auto seconds = std::chrono::floor<std::chrono::seconds>(time);
  using Range = std::numeric_limits<time_t>;
  timespec result{};
  result.tv_sec = static_cast<time_t>(
      std::clamp<std::int64_t>(seconds.time_since_epoch().count(), Range::min(), Range::max()));
  result.tv_nsec = static_cast<long>((time - seconds).count());
  return result;
}

Descriptor& Descriptor::operator=(Descriptor&& other) noexcept {
  if (number_ >= 0 && this != &other) ::close(number_);
  number_ = std::exchange(other.number_, -1);
  path_.swap(other.path_);
  return *this;
}

Descriptor::~Descriptor() {
  if (number_ >= 0) ::close(number_);
}

void Descriptor::startWriting(std::uint64_t offset, std::size_t length) const {
  ::sync_file_range(number_, static_cast<off_t>(offset), static_cast<off_t>(length), SYNC_FILE_RANGE_WRITE);
}

std::pair<Descriptor, Descriptor> makePipe() {
  int ends[2];
  if (::pipe2(ends, O_CLOEXEC) != 0) failOn("make", "a pipe");
  return {Descriptor(ends[0]), Descriptor(ends[1])};
}

Disk::Disk() = default;
Disk::~Disk() = default;

void Disk::prepareForMount(const std::string& source, const std::string& mountPoint) {
  fence_ = std::make_unique<Fence>(source, mountPoint);
  beneath_ = Descriptor(::open(mountPoint.c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC), mountPoint);
  if (!beneath_ && errno != ENOENT) failOn("open", mountPoint);
}

std::pair<int, const char*> Disk::route(const std::string& path) const {
  if (fence_ && fence_->bars(path)) return {AT_FDCWD, ""};
  const std::string& point = beneath_.path();
  if (!beneath_ || !path.starts_with(point)) return {AT_FDCWD, path.c_str()};
  if (path.size() == point.size()) return {beneath_.number(), "."};
  if (path[point.size()] != '/') return {AT_FDCWD, path.c_str()};
  return {beneath_.number(), path.c_str() + point.size() + 1};
}

Descriptor Disk::open(const std::string& path, int flags, mode_t mode) {
  int number = -1;
  int code = 0;
  // O_NONBLOCK keeps a pipe from stopping us. With it, opening a leased file asks for the lease and fails.
  const auto getsPastLease = [&] {
    const auto [base, rest] = route(path);
    number = ::openat(base, rest, flags | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY, mode);
    code = number < 0 ? errno : 0;
    return code != EWOULDBLOCK;
  };
  const bool isDecided = persist([&] {
    if (!persist(getsPastLease, longestLease))
      throw std::system_error(EBUSY, std::generic_category(), "another program keeps a lease on " + path);
    return code != EEXIST || !isGoneFromShare(path);
  });
  if (!isDecided) failAsOpenOnShare(path);
  const bool creating = (flags & O_CREAT) != 0;
  if (code != 0 && (creating || !isAbsent(code))) failOn(creating ? "create" : "open", path, code);
  return Descriptor(number, path);
}

// On an SMB share a removed file keeps its name until the last client has closed it. It is still listed, and
// the client answers from a listing for a while, so only the server can say that it is gone.
bool Disk::isGoneFromShare(const std::string& path) {
  const std::string folder = parentPath(path);
  const auto around = info(folder);
  if (!around || volumeOf(folder, *around).kind != Volume::Kind::smb) return false;
  const auto [base, rest] = route(path);
  return !examine(base, rest, AT_STATX_FORCE_SYNC) && isAbsent(errno);
}

std::size_t Disk::read(const Descriptor& file, std::uint64_t offset, char* into, std::size_t length) {
  std::size_t done = 0;
  while (done < length) {
    const ssize_t count =
        ::pread(file.number(), into + done, length - done, static_cast<off_t>(offset + done));
    if (count == 0) break;
    if (count < 0 && errno != EINTR) failOn("read", file.path());
    done += std::max<ssize_t>(count, 0);
  }
  return done;
}

void Disk::write(const Descriptor& file, std::uint64_t offset, std::string_view bytes) {
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t count =
        ::pwrite(file.number(), bytes.data() + done, bytes.size() - done, static_cast<off_t>(offset + done));
    if (count < 0 && errno != EINTR) failOn("write", file.path());
    done += std::max<ssize_t>(count, 0);
  }
}

void Disk::truncate(const Descriptor& file, std::uint64_t size) {
  if (::ftruncate(file.number(), static_cast<off_t>(size)) != 0) failOn("shorten", file.path());
}

void Disk::sync(const Descriptor& file) {
  // Some file systems cannot sync a folder, and say so with EINVAL.
  if (::fsync(file.number()) != 0 && errno != EINVAL) failOn("sync", file.path());
}

void Disk::copyIdentity(const Descriptor& from, const Descriptor& to) {
  const FileInfo old = info(from);
  if (!old.sameOwner(info(to)) && ::fchown(to.number(), old.owner, old.group) != 0 && errno != EPERM &&
      errno != EINVAL) {
    failOn("keep the owner of", from.path());
  }
  copyExtendedAttributes(from, to);
  if (old.mode != info(to).mode && ::fchmod(to.number(), old.mode & ALLPERMS) != 0) {
    failOn("keep the mode of", from.path());
  }
}

void Disk::setMode(const Descriptor& file, mode_t mode) {
  if (::fchmod(file.number(), mode & ALLPERMS) != 0 && errno != EPERM && errno != ENOTSUP && errno != ENOSYS)
    failOn("set the mode of", file.path());
}

void Disk::setModified(const Descriptor& file, Time time) {
  const timespec times[2] = {{0, UTIME_OMIT}, toTimespec(time)};
  if (::futimens(file.number(), times) != 0 && errno != EPERM) failOn("date", file.path());
}

void Disk::rename(const std::string& from, const std::string& to, bool replace) {
  if (const auto old = replace ? info(to) : std::nullopt;
      old && old->isFile() && volumeOf(to, *old).kind == Volume::Kind::smb) {
    return replaceOnShare(from, to);
  }
  const auto [fromBase, fromRest] = route(from);
  const auto [toBase, toRest] = route(to);
  if (::renameat2(fromBase, fromRest, toBase, toRest, replace ? 0 : RENAME_NOREPLACE) == 0) return;
  // Not every file system knows the flag.
  if (errno == EINVAL && !replace && !info(to) && ::renameat(fromBase, fromRest, toBase, toRest) == 0) return;
  failOn(replace ? "replace" : "create", to);
}

// Somebody may still open the file just before the rename. The client then deletes it, and its name is free
// only once they have closed it.
void Disk::replaceOnShare(const std::string& from, const std::string& to) {
  awaitClosed(to, from);
  const auto source = route(from);
  const auto target = route(to);
  if (!persist([&] { return ::renameat(source.first, source.second, target.first, target.second) == 0; }))
    failOn("replace", to);
}

// The client grants a lease for writing only if the server has told it that nobody else has the file open.
bool Disk::isClosed(const std::string& path) {
  const Descriptor file = open(path, O_RDONLY, 0);
  // A lease that is broken sends a signal, and this one does nothing.
  return !file ||
         (::fcntl(file.number(), F_SETSIG, SIGURG) == 0 && ::fcntl(file.number(), F_SETLEASE, F_WRLCK) == 0);
}

bool Disk::awaitClosed(const std::string& path, const std::string& closed) {
  if (isClosed(path)) return true;
  if (!isClosed(closed)) return false;
  if (persist([&] { return isClosed(path); })) return true;
  failAsOpenOnShare(path);
}

void Disk::remove(const std::string& path) {
  const auto [base, rest] = route(path);
  if (::unlinkat(base, rest, 0) == 0 || isAbsent(errno)) return;
  if (errno != EISDIR || ::unlinkat(base, rest, AT_REMOVEDIR) != 0) failOn("remove", path);
}

void Disk::makeFolder(const std::string& path, mode_t mode) {
  const auto [base, rest] = route(path);
  if (::mkdirat(base, rest, mode) != 0) failOn("create", path);
}

FileInfo Disk::info(const Descriptor& file) {
  const auto found = examine(file.number(), "", AT_EMPTY_PATH);
  if (!found) failOn("examine", file.path());
  return *found;
}

std::optional<FileInfo> Disk::info(const std::string& path) {
  const auto [base, rest] = route(path);
  const auto found = examine(base, rest, 0);
  if (!found && !isAbsent(errno)) failOn("examine", path);
  return found;
}

Volume Disk::volumeOf(const std::string& path, const FileInfo& file) {
  const std::scoped_lock guard(mutex_);
  // A new mount may have got the number of one that is gone.
  if (fence_ && std::exchange(mountChanges_, fence_->changeCount()) != fence_->changeCount())
    volumes_.clear();
  if (const auto known = volumes_.find(file.device); known != volumes_.end()) return known->second;
  const auto [base, rest] = route(path);
  const Descriptor opened(::openat(base, rest, O_PATH | O_NOFOLLOW | O_CLOEXEC));
  if (!opened) failOn("examine", path);
  return volumes_[file.device] = examineVolume(opened.number(), file.device);
}

void Disk::revalidate(const std::string& path) {
  // A folder that has changed makes the client forget which files its names lead to.
  const std::string folder = parentPath(path);
  const auto [folderBase, folderRest] = route(folder);
  examine(folderBase, folderRest, AT_STATX_FORCE_SYNC);
  const auto [base, rest] = route(path);
  const auto found = examine(base, rest, AT_STATX_FORCE_SYNC);
  if (!found || !found->isFile()) return;
  const Volume volume = volumeOf(path, *found);
  if (volume.kind != Volume::Kind::foreign && !volume.hasTwin) return;
  // sshfs has a cache of its own, which only opening the file gets past. An NFS client gives up a delegation
  // only when it is opened for writing.
  const int access = volume.hasTwin ? O_WRONLY : O_RDONLY;
  std::ignore = Descriptor(::openat(base, rest, access | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC));
  examine(base, rest, AT_STATX_FORCE_SYNC);
}

std::string Disk::accessList(const std::string& path) {
  const auto [base, rest] = route(path);
  const std::string way = base == AT_FDCWD ? rest : "/proc/self/fd/" + std::to_string(base) + '/' + rest;
  constexpr const char* name = "system.posix_acl_access";
  std::string list(std::max<ssize_t>(::lgetxattr(way.c_str(), name, nullptr, 0), 0), '\0');
  if (!list.empty())
    list.resize(std::max<ssize_t>(::lgetxattr(way.c_str(), name, list.data(), list.size()), 0));
  return list;
}

bool Disk::mayWrite(const std::string& path) {
  const auto [base, rest] = route(path);
  return ::faccessat(base, rest, W_OK, AT_EACCESS) == 0;
}

std::uint64_t Disk::freeSpace(const std::string& path) {
  struct statvfs status{};
  const Descriptor opened = open(path, O_PATH, 0);
  return ::fstatvfs(opened.number(), &status) == 0 ? std::uint64_t{status.f_bavail} * status.f_frsize : 0;
}

void Disk::makeLink(const std::string& target, const std::string& path) {
  const auto [base, rest] = route(path);
  if (::symlinkat(target.c_str(), base, rest) != 0) failOn("create", path);
}

std::string Disk::readLink(const std::string& path) {
  const auto [base, rest] = route(path);
  char target[PATH_MAX];
  const ssize_t length = ::readlinkat(base, rest, target, sizeof target);
  if (length < 0) failOn("read", path);
  return {target, static_cast<std::size_t>(length)};
}

std::vector<FolderEntry> Disk::list(const std::string& folder) {
  const Descriptor opened = open(folder, O_RDONLY | O_DIRECTORY, 0);
  if (!opened) return {};
  const std::unique_ptr<DIR, int (*)(DIR*)> stream(::fdopendir(::fcntl(opened.number(), F_DUPFD_CLOEXEC, 0)),
                                                   ::closedir);
  if (!stream) failOn("list", folder);
  std::vector<FolderEntry> entries;
  for (errno = 0; const dirent* entry = ::readdir(stream.get()); errno = 0) {
    const std::string name = entry->d_name;
    if (name == "." || name == "..") continue;
    const mode_t type = entry->d_type != DT_UNKNOWN ? DTTOIF(entry->d_type)
                                                    : info(joinPath(folder, name)).value_or(FileInfo()).mode;
    entries.push_back({name, type & S_IFMT});
  }
  if (errno != 0) failOn("list", folder);
  std::ranges::sort(entries, {}, &FolderEntry::name);
  return entries;
}

// realpath would step into our own mount.
std::optional<std::string> Disk::canonical(const std::string& path, const std::string& folder) {
  if (path.find('\0') != std::string::npos) return std::nullopt;
  std::string done = path.starts_with('/') ? "/" : folder;
  const bool arrived = followPath(path, [&](const std::string& name) -> std::optional<std::string> {
    if (name == "/" || name == "..") {
      done = name == "/" ? name : parentPath(done);
      return "";
    }
    std::string next = joinPath(done, name);
    const auto found = info(next);
    if (!found) return std::nullopt;
    if (found->isLink()) return readLink(next);
    done = std::move(next);
    return "";
  });
  return arrived ? std::optional(std::move(done)) : std::nullopt;
}

void Disk::syncFolder(const std::string& path) {
  if (const Descriptor folder = open(path, O_RDONLY | O_DIRECTORY, 0)) sync(folder);
}

void Disk::makeFolders(const std::string& path, mode_t mode) {
  if (info(path)) return;
  makeFolders(parentPath(path), mode);
  try {
    makeFolder(path, mode);
  } catch (const std::system_error& error) {
    if (error.code() != std::errc::file_exists) throw;
  }
  syncFolder(canonical(parentPath(path)).value_or("/"));
}

void Disk::removeTree(const std::string& path) {
  const auto found = info(path);
  if (!found) return;
  if (found->isFolder()) {
    for (const FolderEntry& entry : list(path)) removeTree(joinPath(path, entry.name));
  }
  remove(path);
}

}  // namespace relicfs
