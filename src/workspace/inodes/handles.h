// Owns the open files, and knows which draft each one writes.
//
// The kernel has one copy of a file, so a file shows one draft, and its writers share that as they would
// share a file on a disk. When the value changes under them, or another writer starts afresh, their draft is
// set aside: it stays as they knew it, nobody else sees it, and it is merged with the value when it counts.
#pragma once

#include <map>
#include <unordered_map>

#include "drafts.h"

namespace relicfs {

struct OpenFile {
  Handle handle;
  Inode file;
  Access access;
  // A writer's draft, if that has been set aside.
  DraftPtr aside;
  // What a reader has opened, if that can be edited.
  ReadingPtr reading;
  // Whether the file may show other bytes than a writer's own, which have been set aside.
  bool isBehind = false;
  // Whether it has read those with its own still unsaved, so that its offsets may belong to either.
  bool hasReadOther = false;

  bool writes() const { return access != Access::read; }
  bool writesShownDraft() const { return writes() && !aside; }
};

class Handles {
 public:
  Handles(Drafts& drafts, Readings& readings) : drafts_(drafts), readings_(readings) {}

  OpenFile& open(Inode file, Access access, ReadingPtr reading);
  void close(const OpenFile& opened);
  // Throws EBADF.
  OpenFile& at(Handle handle);
  // Null for 0.
  OpenFile* find(Handle handle) { return handle != 0 ? &at(handle) : nullptr; }
  const std::vector<OpenFile*>& of(Inode file) const;
  std::vector<Handle> all() const;

  // Sets a file's draft aside for those who write it. The file is left without one.
  void setAside(Inode file);
  // A write has changed the kernel's copy of a file, where its readers may see it unbeknown to us.
  void noteWritten(Inode file);
  // Whether a writer of the file would go by its new bytes if it were to read them.
  bool hasWriterBehind(Inode file) const;
  // Tells a value's readers if it has changed. Returns the text that it had, if a process is making a scratch
  // file from that and must go on getting it.
  SharedBytes noteChange(Inode file, PresentText& present);

 private:
  Drafts& drafts_;
  Readings& readings_;
  Handle latest_ = 0;
  std::map<Handle, OpenFile> open_;
  std::unordered_map<InodeNumber, std::vector<OpenFile*>> byFile_;
};

}  // namespace relicfs
