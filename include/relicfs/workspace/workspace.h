#pragma once

#include "relicfs/workspace/entries.h"

namespace relicfs {

// A file system over a source, without a kernel, threads or timers. Callers hold `mutex`, use the parts, and
// end each request with endRequest(). Failures are thrown; currentError() gives their errno.
class Workspace {
 public:
  // Throws if the source cannot be shown.
  Workspace(Disk& disk, const Clock& clock, const Settings& settings,
            std::function<void(const std::string&)> echo = {});

  // What must happen before the caller of a request is answered.
  struct Effects {
    Notices notices;
    bool save = false;
  };
  Effects endRequest();

  // Does what was put off, and saves what is due or everything.
  void save(WorkspaceLock& lock, bool everything);
  // Does what time alone calls for, apart from saving and watching. It costs little.
  void tick();

  // Has other commands wait for the last saves instead of giving up. It takes the mutex itself.
  void announceEnd();
  // Saves everything and keeps what would be lost if the mount ended now.
  Keeper::Account prepareEnd(WorkspaceLock& lock);
  // The same for good. After an unmount, as opposed to a signal, a draft that was closed counts as released.
  Keeper::Account end(WorkspaceLock& lock, bool unmounted);

  std::mutex mutex;
  Surroundings around;
  Sessions sessions;
  InodeTable inodes;
  ShownTree view;
  Keeper keeper;
  Refresher refresher;
  Saver saver;
  Watcher watcher;
  Editor editor;
  Files files;
  Entries entries;

 private:
  void refreshControlFiles();
  void keepLeftovers();

  std::uint64_t shownLines_ = 0;
  std::uint64_t shownVersion_ = 0;
};

}  // namespace relicfs
