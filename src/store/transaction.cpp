#include "transaction.h"

#include <fcntl.h>

#include <system_error>

#include "staging.h"

namespace relicfs {

Transaction::Transaction(Disk& disk, WriteLock& lock, std::string source, bool isFolder, Volume volume,
                         Hooks hooks)
    : disk_(disk),
      lock_(lock),
      source_(std::move(source)),
      volume_(volume),
      hooks_(std::move(hooks)),
      journalPath_(companionPath(source_, isFolder, journalSuffix)) {}

void Transaction::run(const SavePlan& plan) {
  const bool appends = plan.front().append;
  if (appends || volume_.isShared() || !lock_.isReliable()) claimJournal();
  try {
    appends ? append(plan) : replace(plan);
  } catch (...) {
    journalFile_ = {};
    if (began_) throw;
    tidyUp([&] { lock_.settle(source_); });
    for (const FileChange& change : plan)
      tidyUp([&] { disk_.remove(stagedPath(change.path, journalPath_)); });
    tidyUp([&] { removeJournal(); });
    throw;
  }
}

void Transaction::append(const SavePlan& plan) {
  hooks_.lastLook();
  Journal journal{.path = journalPath_, .appends = true};
  for (const FileChange& change : plan) {
    if (parentPath(change.path) != parentPath(journalPath_)) {
      throw std::system_error(EXDEV, std::generic_category(),
                              "cannot append to " + change.path + " from its source");
    }
    const auto old = disk_.info(change.path);
    journal.entries.push_back(
        {change.path, old ? std::optional(old->size) : std::nullopt, joinPieces(change.content)});
  }
  writeJournal(journal);
  bool created = false;
  for (const Journal::Entry& entry : journal.entries) {
    const Descriptor file =
        disk_.open(entry.path, O_WRONLY | (entry.oldSize ? 0 : O_CREAT | O_EXCL), DEFFILEMODE);
    if (!entry.oldSize) disk_.copyIdentity(disk_.open(journalPath_, O_RDONLY, 0), file);
    disk_.write(file, entry.oldSize.value_or(0), entry.bytes);
    disk_.sync(file);
    stamps_.push_back(disk_.info(file));
    created = created || !entry.oldSize;
  }
  if (created) disk_.syncFolder(parentPath(journalPath_));
  removeJournal();
}

void Transaction::replace(const SavePlan& plan) {
  Journal journal{.path = journalPath_};
  for (const FileChange& change : plan) journal.entries.push_back(stageOne(change));
  if (const Journal::Entry& only = journal.entries.front();
      plan.size() == 1 && !only.isInPlace() && !renameMayDelete_) {
    hooks_.lastLook();
    disk_.rename(stagedPath(only.path, journalPath_), only.path, only.oldSize.has_value());
    began_ = true;
    disk_.syncFolder(parentPath(only.path));
  } else {
    for (Journal::Entry& entry : journal.entries) {
      if (!entry.isInPlace()) entry.bytes = Journal::fingerprint(disk_, entry.path);
      disk_.syncFolder(parentPath(entry.path));
    }
    claimJournal();
    hooks_.lastLook();
    writeJournal(journal);
    journal.replay(disk_);
    for (std::size_t i = 0; i < plan.size(); ++i) {
      if (journal.entries[i].isInPlace()) stamps_[i] = disk_.info(plan[i].path).value();
    }
  }
  removeJournal();
  lock_.settle(source_);
}

// Writes a file's replacement beside it, and decides whether a rename can put that in its place.
Journal::Entry Transaction::stageOne(const FileChange& change) {
  const std::string staged = stagedPath(change.path, journalPath_);
  Descriptor model = disk_.open(change.path, O_RDONLY, 0);
  const auto old = model ? std::optional(disk_.info(model)) : std::nullopt;
  const Volume volume = old ? disk_.volumeOf(change.path, *old) : volume_;
  if (volume.isShared()) hooks_.detach(change.path);
  stage(disk_, staged, change, std::move(model), DEFFILEMODE);
  stamps_.push_back(disk_.info(staged).value());
  if (!old) return {change.path};
  const bool onShare = volume.kind == Volume::Kind::smb;
  if (old->isMountPoint || !old->sameOwner(stamps_.back()) ||
      (onShare && !disk_.awaitClosed(change.path, staged))) {
    hooks_.detach(change.path);
    // A disk that fills up half-way would leave the file half-written. Some daemons cannot tell their room.
    if (volume.kind != Volume::Kind::foreign &&
        stamps_.back().size > old->size + disk_.freeSpace(change.path))
      throw std::system_error(ENOSPC, std::generic_category(), "cannot make room for " + change.path);
    return {change.path, old->size, std::string(Journal::inPlace)};
  }
  renameMayDelete_ = renameMayDelete_ || onShare;
  if (change.path == source_) lock_.extendTo(staged);
  return {change.path, old->size};
}

void Transaction::claimJournal() {
  if (holdsJournal_) return;
  try {
    journalFile_ = disk_.open(journalPath_, O_WRONLY | O_CREAT | O_EXCL, S_IRUSR | S_IWUSR);
  } catch (const std::system_error& error) {
    if (error.code() != std::errc::file_exists) throw;
    throw std::system_error(EBUSY, std::generic_category(),
                            "another writer is saving it, or has left " + journalPath_ + " behind");
  }
  holdsJournal_ = true;
}

void Transaction::writeJournal(const Journal& journal) {
  const Descriptor file = std::move(journalFile_);
  // It holds the source's text, and whoever may read the source must be able to honour it.
  if (const Descriptor model = disk_.open(journal.entries.back().path, O_RDONLY, 0)) {
    tidyUp([&] { disk_.copyIdentity(model, file); });
  }
  began_ = true;
  disk_.write(file, 0, journal.encode());
  disk_.sync(file);
  disk_.syncFolder(parentPath(journalPath_));
}

void Transaction::removeJournal() {
  if (!holdsJournal_) return;
  journalFile_ = {};
  disk_.remove(journalPath_);
  holdsJournal_ = false;
  disk_.syncFolder(parentPath(journalPath_));
}

}  // namespace relicfs
