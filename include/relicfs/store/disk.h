// The system calls on files, by absolute path. Every one that the store makes goes through here, so that
// tests can fail it, and so that a daemon never steps into a mount that is waiting for it.
#pragma once

#include <sys/stat.h>

#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "relicfs/store/clock.h"
#include "relicfs/store/path.h"
#include "relicfs/store/volume.h"

namespace relicfs {

class Fence;

// An open file, closed with this object. It knows its path for messages.
class Descriptor {
 public:
  Descriptor() = default;
  explicit Descriptor(int number, std::string path = {}) : number_(number), path_(std::move(path)) {}
  Descriptor(Descriptor&& other) noexcept { *this = std::move(other); }
  Descriptor& operator=(Descriptor&& other) noexcept;
  ~Descriptor();

  explicit operator bool() const { return number_ >= 0; }
  int number() const { return number_; }
  const std::string& path() const { return path_; }
  // Sends written bytes on their way to the disk, so that a sync has less to wait for. It promises nothing.
  void startWriting(std::uint64_t offset, std::size_t length) const;

 private:
  int number_ = -1;
  std::string path_;
};

// The two ends of a new pipe, the one for reading first. Throws std::system_error.
std::pair<Descriptor, Descriptor> makePipe();

struct FileInfo {
  dev_t device;
  ino_t inode;
  mode_t mode;
  uid_t owner;
  gid_t group;
  nlink_t links;
  std::uint64_t size;
  Time modified;
  Time changed;
  // Whether it is itself mounted there, as a file that is given to a container is. No rename can replace it.
  bool isMountPoint;

  bool isFile() const { return S_ISREG(mode); }
  bool isFolder() const { return S_ISDIR(mode); }
  bool isLink() const { return S_ISLNK(mode); }
  bool sameFile(const FileInfo& other) const { return device == other.device && inode == other.inode; }
  bool sameOwner(const FileInfo& other) const { return owner == other.owner && group == other.group; }
  bool sameStamp(const FileInfo& other) const {
    return sameFile(other) && size == other.size && modified == other.modified;
  }
};

// Dates too far off for a Time become the nearest that is not.
Time toTime(const timespec& time);
timespec toTimespec(Time time);

struct FolderEntry {
  std::string name;
  // The type bits of a mode.
  mode_t type;
};

// A failure throws std::system_error, saying what could not be done to which path. Tests override the virtual
// calls to fill the disk or cut the power.
class Disk {
 public:
  Disk();
  virtual ~Disk();

  // Makes it safe for a daemon that will show `source` at `mountPoint`. Paths at and below that point go on
  // leading to what is there now, and those into a mount that might wait for the daemon lead nowhere. Call it
  // before other threads start.
  void prepareForMount(const std::string& source, const std::string& mountPoint);

  // Follows no final symlink. Without O_CREAT, a path that does not exist gives an empty descriptor. With
  // O_EXCL, it waits as awaitClosed does for the name of a file that was removed while it was open. It also
  // waits for another program to give up a lease.
  virtual Descriptor open(const std::string& path, int flags, mode_t mode);
  // Fewer bytes than asked for only at the end of the file.
  virtual std::size_t read(const Descriptor& file, std::uint64_t offset, char* into, std::size_t length);
  virtual void write(const Descriptor& file, std::uint64_t offset, std::string_view bytes);
  virtual void truncate(const Descriptor& file, std::uint64_t size);
  virtual void sync(const Descriptor& file);
  // Gives a file the mode and extended attributes of another, and its owner and group if this user may.
  virtual void copyIdentity(const Descriptor& from, const Descriptor& to);
  // Does nothing where the file system has no modes.
  void setMode(const Descriptor& file, mode_t mode);
  // Does nothing where only the owner may date a file, and that is somebody else.
  virtual void setModified(const Descriptor& file, Time time);
  // Where replacing an open file would delete it, this waits as awaitClosed does.
  virtual void rename(const std::string& from, const std::string& to, bool replace);
  // Removes a file or an empty folder, if it exists.
  virtual void remove(const std::string& path);
  virtual void makeFolder(const std::string& path, mode_t mode);
  virtual FileInfo info(const Descriptor& file);
  // Of a symlink itself. None if the path does not exist.
  virtual std::optional<FileInfo> info(const std::string& path);
  virtual bool mayWrite(const std::string& path);
  // What the file system that holds an existing file or folder can promise.
  virtual Volume volumeOf(const std::string& path, const FileInfo& file);

  // Has a shared file system forget what it has cached about a path, so that the next info() is current.
  void revalidate(const std::string& path);
  // On an SMB share, waits a moment until nobody has `path` open, and then throws EBUSY. False if the share
  // does not tell, which is tried on `closed`, a file that nobody has open.
  bool awaitClosed(const std::string& path, const std::string& closed);
  // A file's POSIX access list as the kernel keeps it; empty if it has none.
  std::string accessList(const std::string& path);

  // The bytes that are free for this user on the file system that holds a path.
  std::uint64_t freeSpace(const std::string& path);
  void makeLink(const std::string& target, const std::string& path);
  std::string readLink(const std::string& path);
  // Sorted by name.
  std::vector<FolderEntry> list(const std::string& folder);

  // The same path without symlinks, dots and double slashes. None if it leads nowhere. A relative path starts
  // at `folder`, which has none of those.
  std::optional<std::string> canonical(const std::string& path, const std::string& folder = "/");
  void syncFolder(const std::string& path);
  // Makes a folder and those above it, where they are missing.
  void makeFolders(const std::string& path, mode_t mode);
  // Removes a file, or a folder of ours with all that it holds.
  void removeTree(const std::string& path);

 private:
  // The folder descriptor and the path from there that reach `path`.
  std::pair<int, const char*> route(const std::string& path) const;

  bool isClosed(const std::string& path);
  bool isGoneFromShare(const std::string& path);
  void replaceOnShare(const std::string& from, const std::string& to);

  Descriptor beneath_;
  std::unique_ptr<Fence> fence_;
  std::mutex mutex_;
  std::map<dev_t, Volume> volumes_;
  std::uint64_t mountChanges_ = 0;
};

}  // namespace relicfs
