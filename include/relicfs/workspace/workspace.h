// A file system over a source, without a kernel, threads or timers. This is the only way into the room;
// relicfs-architecture(7) names the parts behind it.
//
// Callers hold `mutex` and end each request with endRequest(). Failures are thrown, and currentError() gives
// their errno. `caller` is the process that asks, or 0 if that is not known. Each inode number that a call
// gives out counts as a lookup, and stays good until it has been forgotten as often.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "relicfs/store/permissions.h"
#include "relicfs/workspace/settings.h"
#include "relicfs/workspace/terms.h"
#include "relicfs/workspace/versions.h"

namespace relicfs {

class Workspace {
 public:
  // Throws if the source cannot be shown.
  Workspace(Disk& disk, const Clock& clock, const Settings& settings, Echo echo = {});
  ~Workspace();
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;

  const Settings& settings() const;
  const Clock& clock() const;
  // Whether nothing in it can be edited.
  bool isReadOnly() const;
  void log(LogKind kind, const std::string& line);

  struct Lookup {
    // 0 if there is no such entry.
    InodeNumber number = 0;
    // Whether the kernel may remember this answer.
    bool lasts = false;
  };
  Lookup lookup(InodeNumber folder, std::string_view name, pid_t caller);
  void forget(InodeNumber number, std::uint64_t lookups);
  // Throws ESTALE for a file that is gone and not open, which makes the kernel look its name up again.
  Attributes attributes(InodeNumber number);
  // Who may read it besides the mount's owner, in a mount that lets others in.
  Audience audienceOf(InodeNumber number);
  // The root is its own parent. The number does not count as a lookup.
  InodeNumber parentOf(InodeNumber number);
  std::string pathOf(InodeNumber number);
  // The name of the format of the document that it belongs to; empty for a mounted folder's other files.
  std::string_view formatOf(InodeNumber number);

  // Gets an entry and the offset that follows it. False if it has no room for that entry.
  using Visitor =
      std::function<bool(std::string_view name, const Attributes& attributes, std::uint64_t offset)>;
  // Gives the entries after `offset`; 1 and 2 are for `.` and `..`. Returns how many the folder has.
  std::size_t list(InodeNumber folder, std::uint64_t offset, pid_t caller, const Visitor& visit);
  std::string read(InodeNumber file, std::uint64_t offset, std::size_t length, Handle handle = 0);
  std::string readLink(InodeNumber link);

  // Call it when a folder has been listed to its end, while the caller is busy with its entries.
  void prepareWalk(InodeNumber listed) noexcept;
  // Only where nothing is written: the bytes of the next few files that the kernel knows and has not read.
  // Moves `last` on to the last of them, or sets it to 0 at the end of the folder.
  std::vector<Pages> readAhead(InodeNumber& last) noexcept;

  Opening open(InodeNumber file, Access access, pid_t caller);
  // Whether another program has changed its source since that was read.
  bool hasChangedOutside(InodeNumber file);
  // Takes the lock of its document now, rather than at the first edit. Throws EBUSY.
  void lock(InodeNumber file);
  void write(Handle handle, std::uint64_t offset, std::string_view bytes, Placing placing, pid_t caller);
  void truncate(InodeNumber file, Handle handle, std::uint64_t size);
  // Makes sure that it can grow to that size, and unless `keepSize` makes it so large.
  void allocate(Handle handle, std::uint64_t size, bool keepSize);
  // A descriptor is closed. An empty draft does not count yet, since a shell closes before it writes.
  void close(Handle handle, pid_t caller);
  // Makes its draft count. False if it is scratch whatever it holds, so that nothing need be saved for it.
  bool sync(InodeNumber file, Handle handle, pid_t caller);
  // The last descriptor of a handle is gone. Nobody hears of a refusal here but the log.
  void release(Handle handle);
  void setMode(InodeNumber number, mode_t mode);
  void setDate(InodeNumber number, Time date, pid_t caller);

  // The new file is empty, and has yet to be opened.
  InodeNumber makeFile(InodeNumber folder, const std::string& name, mode_t mode, bool exclusive,
                       pid_t caller);
  InodeNumber makeLink(InodeNumber folder, const std::string& name, std::string_view target, pid_t caller);
  InodeNumber makeFolder(InodeNumber folder, const std::string& name, pid_t caller);
  void remove(InodeNumber folder, const std::string& name, pid_t caller);
  void removeFolder(InodeNumber folder, const std::string& name, pid_t caller);
  void rename(InodeNumber folder, const std::string& name, InodeNumber to, const std::string& newName,
              bool replace, pid_t caller);

  // What must happen before the caller of a request is answered.
  struct Effects {
    Notices notices;
    // Whether saveDue() must run first.
    bool save = false;
    // Whether nextSave() may have changed.
    bool rescheduled = false;
  };
  Effects endRequest();

  // When saveDue() has something to do, by the clock's elapsed time.
  std::optional<Duration> nextSave() const;
  // Only one thread may call those that take the lock.
  void saveDue(WorkspaceLock& lock);
  // Does what was put off and saves everything. Returns the errno of a save that fails, or 0.
  int saveAll(WorkspaceLock& lock);
  // The same, and it looks for changes by other programs. Guests are not told which documents are in trouble.
  Account syncAll(WorkspaceLock& lock, bool forGuest);
  // Does what time alone calls for, apart from saving and watching. It costs little.
  void tick();
  // Follows what other programs have done to the sources.
  void watchSources(WorkspaceLock& lock);

  // The source, or the file or folder on disk, that a path from the top of the mount belongs to. The path has
  // no symlinks, and need not exist.
  std::string sourceAt(std::string_view path);
  // Whether it holds the lock of a source, so that only it can restore that.
  bool isWriterOf(const std::string& source);
  // Saves everything, brings back a version of a source from the history in `stateRoot`, and shows the
  // result. As Versions::restore.
  std::optional<std::vector<std::string>> restore(WorkspaceLock& lock, const std::string& source,
                                                  std::int64_t number, const std::string& stateRoot);

  // Has other commands wait for the last saves instead of giving up.
  void announceEnd();
  // Saves everything and keeps what would be lost if the mount ended now.
  Account prepareEnd(WorkspaceLock& lock);
  // The same for good. After an unmount, as opposed to a signal, a draft that was closed counts as released.
  Account end(WorkspaceLock& lock, bool unmounted);

  struct Census {
    std::size_t inodes = 0;
    std::size_t loadedDocuments = 0;
    // The sources' sizes in blocks, and the room that is left where they are saved.
    std::uint64_t usedBlocks = 0;
    std::uint64_t freeBlocks = 0;
  };
  Census census(std::uint64_t blockSize);

  std::mutex mutex;

 private:
  struct Parts;

  std::unique_ptr<Parts> parts_;
};

}  // namespace relicfs
