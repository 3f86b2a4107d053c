#include "drafts.h"

#include <algorithm>

#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/limits.h"

namespace relicfs {

Draft::Draft(std::size_t& total, std::string bytes, mode_t mode, Time modified)
    : total_(total),
      bytes_(std::make_shared<std::string>(std::move(bytes))),
      mode_(mode),
      modified_(modified) {
  total_ += bytes_->size();
}

std::string& Draft::ownBytes() {
  if (bytes_.use_count() > 1) bytes_ = std::make_shared<std::string>(*bytes_);
  return *bytes_;
}

void Draft::setSize(std::size_t size) {
  const std::size_t old = bytes_->size();
  ownBytes().resize(size);
  if (size < old / 2) bytes_->shrink_to_fit();
  total_ += size - old;
}

void Draft::write(std::size_t offset, std::string_view bytes, Time now) {
  if (offset > bytes_->size()) setSize(offset);
  const std::size_t old = bytes_->size();
  ownBytes().replace(offset, bytes.size(), bytes);
  total_ += bytes_->size() - old;
  modified_ = now;
  phase_ = Phase::written;
}

void Draft::resize(std::size_t size, Time now) {
  setSize(size);
  onlyAppends_ = false;
  modified_ = now;
  settled_ = std::min<std::uint64_t>(settled_, size);
  if (size == 0) screened_ = 0;
  if (size == 0 || phase_ != Phase::broken) restart();
}

void Draft::restart() {
  if (phase_ == Phase::broken) keptAt_.clear();
  rejected_.clear();
  phase_ = Phase::written;
}

// Only text that was written in order from the start, or added at the end, is known to stay as it is.
bool Draft::settlesWith(std::uint64_t offset, std::size_t length) {
  constexpr std::size_t freeScreening = 8 * limits::mebibyte;
  if (offset != settled_ && offset != bytes_->size()) return false;
  settled_ = offset + length;
  // Screening starts over each time, so a long text is screened ever less often.
  if (screened_ > freeScreening + 3 * settled_) return false;
  // It is for shells, which ignore a failing close. A program that writes in large blocks does not.
  if (screened_ != 0 && length >= largeWrite) return false;
  screened_ += settled_;
  return true;
}

void Draft::reject(std::uint64_t offset, std::string_view bytes, const Error& error) {
  if (phase_ != Phase::broken) {
    // What stood behind this write was the old text, and is no part of what the user meant.
    setSize(inMemory(std::min<std::uint64_t>(offset, bytes_->size())));
    refusal_ = error;
    phase_ = Phase::broken;
  }
  if (rejected_.size() < limits::mebibyte) rejected_ += bytes;
}

void Draft::accept(std::optional<std::string_view> shown) {
  shown_ = shown ? std::optional(fingerprintOf(*shown)) : std::nullopt;
  phase_ = Phase::accepted;
}

void Draft::refuse(const Error& error) {
  if (phase_ == Phase::broken) return;
  refusal_ = error;
  phase_ = Phase::refused;
}

bool Draft::end() {
  const bool agrees =
      phase_ == Phase::clean || (phase_ == Phase::accepted && shown_ && shown_ == fingerprintOf(*bytes_));
  // What a failed write has cut short must not be renamed over a value.
  if (phase_ == Phase::broken) return false;
  phase_ = Phase::clean;
  base_ = nullptr;
  settled_ = screened_ = 0;
  keptAt_.clear();
  return agrees;
}

const Drafts::File* Drafts::find(Inode file) const {
  const auto found = files_.empty() ? files_.end() : files_.find(file.number());
  return found == files_.end() ? nullptr : &found->second;
}

Draft* Drafts::of(Inode file) {
  const auto found = files_.find(file.number());
  return found != files_.end() ? found->second.draft.get() : nullptr;
}

const Draft* Drafts::shownFor(Inode file) const {
  const File* found = find(file);
  return found != nullptr && found->draft && !(file.isEntry() && found->draft->isRefused()) ? &*found->draft
                                                                                            : nullptr;
}

bool Drafts::isBeingWritten(Inode file) const {
  const File* found = find(file);
  return found != nullptr && found->draft && found->draft->phase() != Draft::Phase::clean;
}

Draft& Drafts::add(Inode file, std::string bytes, mode_t mode, Time modified) {
  return *(files_[file.number()].draft = std::make_shared<Draft>(bytes_, std::move(bytes), mode, modified));
}

DraftPtr Drafts::makeAside(std::string bytes, Time modified) {
  return std::make_shared<Draft>(bytes_, std::move(bytes), 0644, modified);
}

DraftPtr Drafts::takeAside(Inode file) {
  File& taken = files_.at(file.number());
  taken.writers = 0;
  return std::move(taken.draft);
}

void Drafts::drop(Inode file) {
  const auto found = files_.find(file.number());
  if (found == files_.end()) return;
  found->second.draft.reset();
  if (found->second.opens == 0) files_.erase(found);
}

void Drafts::dropIfIdle(Inode file) {
  const File* found = find(file);
  if (found == nullptr || found->opens != 0 || file.isScratch()) return;
  const bool outlasts =
      file.standing() == Standing::unlinked && found->draft && found->draft->bytes().size() <= smallValue;
  if (!outlasts) drop(file);
}

void Drafts::requireRoom(const Draft* draft, std::uint64_t size) const {
  const std::size_t old = draft != nullptr ? draft->bytes().size() : 0;
  if (size <= old) return;
  if (size > limits::draftSize)
    throw Error(EFBIG, "a file that is being written has a limit of {} MiB",
                limits::draftSize / limits::mebibyte);
  if (bytes_ + size - old > limits::scratchSize)
    throw Error(ENOSPC, "scratch files and drafts have a limit of {} MiB in all",
                limits::scratchSize / limits::mebibyte);
}

std::vector<InodeNumber> Drafts::numbers() const {
  std::vector<InodeNumber> all;
  for (const auto& [number, file] : files_) {
    if (file.draft) all.push_back(number);
  }
  std::ranges::sort(all);
  return all;
}

void Drafts::noteOpen(Inode file, bool writes) {
  File& opened = files_[file.number()];
  ++opened.opens;
  opened.writers += writes ? 1 : 0;
}

void Drafts::noteRelease(Inode file, bool wasWriter) {
  File& released = files_[file.number()];
  released.opens -= std::min<std::size_t>(released.opens, 1);
  released.writers -= std::min<std::size_t>(released.writers, wasWriter ? 1 : 0);
}

}  // namespace relicfs
