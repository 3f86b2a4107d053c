// The operations on open files: they gather a draft, and decide when it counts.
#pragma once

#include "arrivals.h"

namespace relicfs {

class SourceWatcher;

class OpenFiles {
 public:
  OpenFiles(Surroundings& around, InodeTable& inodes, ShownTree& tree, PendingNotices& notices,
            Drafts& drafts, Handles& handles, Readings& readings, Edits& edits, Arrivals& arrivals,
            SourceWatcher& watcher)
      : around_(around),
        inodes_(inodes),
        tree_(tree),
        notices_(notices),
        drafts_(drafts),
        handles_(handles),
        readings_(readings),
        edits_(edits),
        arrivals_(arrivals),
        watcher_(watcher) {}

  Opening open(Inode file, Access access, pid_t caller);
  // The kernel is fetching the file's bytes from that offset on, for this descriptor.
  void noteRead(OpenFile& opened, std::uint64_t offset);
  void write(OpenFile& writer, std::uint64_t offset, std::string_view bytes, Placing placing, pid_t caller);
  // `writer` is null for truncate(2), which opens nothing.
  void truncate(Inode file, OpenFile* writer, std::uint64_t size);
  void allocate(OpenFile& writer, std::uint64_t size, bool keepSize);
  void close(const OpenFile& opened, pid_t caller);
  // Makes a draft count, even if it is empty: the one that `opened` has aside, or else the file's.
  void count(Inode file, const OpenFile* opened, pid_t caller, bool isUnhurried = false);
  void release(const OpenFile& opened);
  void setDate(Inode inode, Time date, pid_t caller);

  // The draft that a descriptor writes, or null.
  Draft* findDraft(Inode file, const OpenFile* opened);

 private:
  void prepareWriting(Inode file, Access access);
  // Notes what a process opens, if it may go on to replace that value. Otherwise null.
  ReadingPtr prepareReading(Inode file, pid_t caller);
  // The bytes that an entry shows, as a base. They may be another writer's draft.
  BasePtr shownBase(Inode entry);
  // Gives a writer whose draft is aside, and has nothing to save, the bytes that its file shows now.
  void catchUp(OpenFile& writer);
  // Throws unless it is known which text the offset of a write or a truncation belongs to.
  static void requireKnownText(const OpenFile& writer);
  Draft& draftOf(Inode file, const OpenFile* writer);
  void resize(Inode file, OpenFile* writer, std::uint64_t size);
  void noteWritten(Inode file, const OpenFile* writer);
  void screen(Inode file, std::string_view start);
  void refuse(Inode file, const OpenFile* writer, const Error& error);

  Surroundings& around_;
  InodeTable& inodes_;
  ShownTree& tree_;
  PendingNotices& notices_;
  Drafts& drafts_;
  Handles& handles_;
  Readings& readings_;
  Edits& edits_;
  Arrivals& arrivals_;
  SourceWatcher& watcher_;
};

}  // namespace relicfs
