// One file of a source: its bytes as they were opened, as we know them to be on disk, and as they should be
// after the saves that wait. It alone decides whether another program has changed the file.
#pragma once

#include "relicfs/store/source.h"

namespace relicfs {

class SourceFile {
 public:
  // `original` is null if there was no such file, and `stamp` is none if there was nothing of that name.
  SourceFile(Disk& disk, std::string path, Volume volume, BlobPtr original, std::optional<FileInfo> stamp);

  // Where it is saved.
  const std::string& path() const { return path_; }
  const BlobPtr& original() const { return original_; }
  const std::optional<FileInfo>& stamp() const { return stamp_; }
  const std::optional<FileChange>& queued() const { return queued_; }
  // Its place in the order of the waiting saves.
  std::size_t turn() const { return turn_; }

  bool existsIn(SourceState state) const;
  std::vector<Piece> content(SourceState state) const;
  // The date that a copy of that state should have, if not the present.
  std::optional<Time> dateIn(SourceState state) const;

  // `comparable` is false if what was opened is not what is on disk.
  bool changedOutside(Look look, bool comparable);
  // Where stamps are not steady, takes the bytes into memory unless they are many, and closes the file.
  void holdIfUnsteady();
  // Lets go of the bytes. Only changedOutside() works afterwards.
  void dropContent();

  void queue(FileChange change, std::size_t turn);
  // Forgets a waiting save that would change nothing.
  void dropNeedlessSave();
  // The waiting save has gone through, to `path`.
  void noteSaved(std::string path, const FileInfo& stamp);
  // It has failed in a way that only recovery can tell the outcome of.
  void noteAttempt() { attempt_ = queued_; }
  bool isUnsettled() const { return attempt_.has_value(); }
  // Takes stock after that recovery, so that what is left can be tried again.
  void settle();

 private:
  bool holdsSavedBytes(const FileInfo& now) const;

  Disk& disk_;
  std::string path_;
  Volume volume_;
  BlobPtr original_;
  std::optional<FileInfo> stamp_;
  std::vector<Piece> saved_;
  std::optional<FileChange> queued_;
  std::optional<FileChange> attempt_;
  std::size_t turn_ = 0;
  // Whether `saved_` stays as it is when another program writes the file.
  bool independent_ = false;
};

}  // namespace relicfs
