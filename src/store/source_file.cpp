#include "source_file.h"

#include "pieces.h"
#include "relicfs/store/file_blob.h"

namespace relicfs {

SourceFile::SourceFile(Disk& disk, std::string path, Volume volume, BlobPtr original,
                       std::optional<FileInfo> stamp)
    : disk_(disk),
      path_(std::move(path)),
      volume_(volume),
      original_(std::move(original)),
      stamp_(stamp),
      saved_(piecesOf(original_)) {}

bool SourceFile::existsIn(SourceState state) const {
  return original_ || (state != SourceState::opened && !saved_.empty()) ||
         (state == SourceState::queued && queued_);
}

std::vector<Piece> SourceFile::content(SourceState state) const {
  if (state == SourceState::opened) return piecesOf(original_);
  if (!queued_ || state == SourceState::saved) return saved_;
  std::vector<Piece> pieces = queued_->append ? saved_ : std::vector<Piece>();
  pieces.insert(pieces.end(), queued_->content.begin(), queued_->content.end());
  return pieces;
}

std::optional<Time> SourceFile::dateIn(SourceState state) const {
  if (state == SourceState::opened) return original_->modified();
  if (queued_ && state == SourceState::queued) return queued_->modified;
  return stamp_ ? stamp_->modified : original_->modified();
}

bool SourceFile::changedOutside(Look look, bool comparable) {
  if (isUnsettled() || path_.find('\0') != std::string::npos) return false;
  if (look != Look::quick && volume_.isShared()) disk_.revalidate(path_);
  const auto now = disk_.info(path_);
  if (!now || !stamp_) return now.has_value() != stamp_.has_value();
  if (!now->isFile() && !stamp_->isFile()) return false;
  const bool sameStamp = now->sameStamp(*stamp_);
  // Dates that are coarse or cached can hide a change, which matters most in a file that is to be replaced.
  const bool doubtful = look == Look::last && !volume_.hasSteadyStamps() && queued_ && !queued_->append;
  if (sameStamp && now->changed == stamp_->changed && !doubtful) return false;
  // A share may date our own save anew when it is closed, and FAT numbers its files anew when it likes.
  const bool mayBeSame = sameStamp || (!volume_.hasSteadyStamps() && independent_ && now->isFile());
  if (!mayBeSame || !comparable || !holdsSavedBytes(*now)) return true;
  stamp_ = now;
  return false;
}

// chmod and ln leave the bytes as they are, but cp -p can change them under the old date.
bool SourceFile::holdsSavedBytes(const FileInfo& now) const {
  if (now.size > largestHeld) return now.sameStamp(*stamp_);
  const bool same = sameBytes(saved_, piecesOf(openBlob(disk_, path_)));
  // A daemon hears of a close only later; by the answer to this it has.
  if (volume_.kind == Volume::Kind::foreign) disk_.syncFolder(parentPath(path_));
  return same;
}

void SourceFile::holdIfUnsteady() {
  if (volume_.hasSteadyStamps() || !original_ || original_->size() > largestHeld) return;
  original_->detach();
  independent_ = true;
}

void SourceFile::dropContent() {
  original_ = nullptr;
  saved_.clear();
  queued_.reset();
  attempt_.reset();
}

void SourceFile::queue(FileChange change, std::size_t turn) {
  if (queued_ && change.append) {
    change.content.insert(change.content.begin(), queued_->content.begin(), queued_->content.end());
    change.append = queued_->append;
  }
  change.path = path_;
  queued_ = std::move(change);
  turn_ = turn;
}

void SourceFile::dropNeedlessSave() {
  if (!queued_ || !stamp_ || isUnsettled() || queued_->append) return;
  const bool redates = queued_->modified && !queued_->mode && queued_->modified != stamp_->modified;
  if (!redates && sameBytes(queued_->content, saved_)) queued_.reset();
}

void SourceFile::noteSaved(std::string path, const FileInfo& stamp) {
  saved_ = content(SourceState::queued);
  queued_.reset();
  if (path != path_) volume_ = disk_.volumeOf(path, stamp);
  path_ = std::move(path);
  stamp_ = stamp;
  independent_ = independent_ || !original_;
}

void SourceFile::settle() {
  const auto now = disk_.info(path_);
  const bool went =
      now && (attempt_->append ? now->size != lengthOf(saved_)
                               : sameBytes(attempt_->content, piecesOf(openBlob(disk_, path_))));
  if (went && attempt_->append) {
    // Only the last sync failed: the bytes are there, and must not be appended again.
    std::vector<Piece>& waiting = queued_->content;
    const auto done = waiting.begin() + std::ssize(attempt_->content);
    saved_.insert(saved_.end(), waiting.begin(), done);
    waiting.erase(waiting.begin(), done);
    if (waiting.empty()) queued_.reset();
  } else if (went) {
    saved_ = attempt_->content;
  }
  stamp_ = now;
  attempt_.reset();
}

}  // namespace relicfs
