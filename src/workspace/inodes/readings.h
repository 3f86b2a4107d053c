// Follows the rule that relicfs-tree(7) calls Rewriting: a process that has a value open while it writes a
// scratch file, as `sed -i` does, is making that file from the value.
#pragma once

#include <deque>
#include <map>
#include <unordered_map>

#include "bases.h"

namespace relicfs {

// One opening of a value for reading.
struct Reading {
  // Tells a value from all others in the mount, whichever inode shows it: its source's path, and its id.
  using Key = std::pair<std::string, NodeId>;

  Key value;
  pid_t process = 0;
  BasePtr base;
  // The latest handle that had been given out when it was closed. None while it is open.
  std::optional<Handle> closedAt;
  // Whether the value changed while it was open, and whether the reader may then have got parts of both
  // texts.
  bool wasOvertaken = false;
  bool isTorn = false;
  // Whether the process has itself saved the value since, so that it knows better than this.
  bool isSpent = false;
};

using ReadingPtr = std::shared_ptr<Reading>;

class Readings {
 public:
  void noteOpen(const ReadingPtr& reading);
  void noteClose(const ReadingPtr& reading, Handle latest);
  // A process has made or written a scratch file through that handle.
  void noteScratchWriter(Handle handle, pid_t process) { scratchWriters_[handle] = process; }
  void noteScratchClosed(Handle handle);
  void noteSaved(pid_t process, const Reading::Key& value);

  bool isWritingScratch(pid_t process) const;
  // Adds to `sources` the latest readings that a process has had open since it opened that scratch file.
  void addSources(pid_t process, Handle scratch, std::vector<ReadingPtr>& sources) const;
  // Forgets the processes whose readings have all gone.
  void prune();

 private:
  // In the order of their opening. Each lasts while it is open, lately closed, or a draft's source.
  std::unordered_map<pid_t, std::vector<std::weak_ptr<Reading>>> byProcess_;
  // A filter may close its input before it writes its first byte.
  std::deque<ReadingPtr> latelyClosed_;
  std::map<Handle, pid_t> scratchWriters_;
};

}  // namespace relicfs
