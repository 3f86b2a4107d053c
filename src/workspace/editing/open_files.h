// The operations on open files: they gather a draft, and decide when it counts.
#pragma once

#include "arrivals.h"

namespace relicfs {

class SourceWatcher;

class OpenFiles {
 public:
  OpenFiles(Surroundings& around, InodeTable& inodes, ShownTree& tree, PendingNotices& notices,
            Drafts& drafts, Edits& edits, Arrivals& arrivals, SourceWatcher& watcher)
      : around_(around),
        inodes_(inodes),
        tree_(tree),
        notices_(notices),
        drafts_(drafts),
        edits_(edits),
        arrivals_(arrivals),
        watcher_(watcher) {}

  Opening open(Inode file, Access access, pid_t caller);
  void write(Inode file, std::uint64_t offset, std::string_view bytes, Placing placing);
  void truncate(Inode file, std::uint64_t size);
  void allocate(Inode file, std::uint64_t size, bool keepSize);
  void close(Inode file, pid_t caller);
  // Makes the draft count, even if it is empty.
  void count(Inode file, pid_t caller, bool isUnhurried = false);
  void release(Inode file, bool wasWriter);
  void setDate(Inode inode, Time date, pid_t caller);

 private:
  Draft& draftOf(Inode file);
  void resize(Inode file, std::uint64_t size);
  void screen(Inode file, std::string_view start);

  Surroundings& around_;
  InodeTable& inodes_;
  ShownTree& tree_;
  PendingNotices& notices_;
  Drafts& drafts_;
  Edits& edits_;
  Arrivals& arrivals_;
  SourceWatcher& watcher_;
};

}  // namespace relicfs
