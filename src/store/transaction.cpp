#include "transaction.h"

#include <fcntl.h>

#include <system_error>

#include "staging.h"

namespace relicfs {

Transaction::Transaction(Disk& disk, WriteLock& lock, std::string source, bool isFolder,
                         std::function<void(const std::string&)> beforeOverwriting)
    : beforeOverwriting_(std::move(beforeOverwriting)),
      disk_(disk),
      lock_(lock),
      source_(std::move(source)),
      journalPath_(Journal::pathFor(source_, isFolder)) {}

void Transaction::run(const SavePlan& plan, const std::function<void()>& lastLook) {
  if (plan.front().append) return append(plan, lastLook);
  try {
    replace(plan, lastLook);
  } catch (...) {
    if (began_) throw;
    for (const FileChange& change : plan)
      tidyUp([&] { disk_.remove(stagedPath(change.path, journalPath_)); });
    tidyUp([&] { lock_.settle(source_); });
    throw;
  }
}

void Transaction::append(const SavePlan& plan, const std::function<void()>& lastLook) {
  lastLook();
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
  began_ = true;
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

void Transaction::replace(const SavePlan& plan, const std::function<void()>& lastLook) {
  const Journal journal = stageAll(plan);
  lastLook();
  if (!needsJournal(journal)) {
    const Journal::Entry& only = journal.entries.front();
    disk_.rename(stagedPath(only.path, journalPath_), only.path, only.oldSize.has_value());
    began_ = true;
    disk_.syncFolder(parentPath(only.path));
  } else {
    began_ = true;
    writeJournal(journal);
    journal.replay(disk_);
    for (std::size_t i = 0; i < plan.size(); ++i) {
      if (journal.entries[i].isInPlace()) stamps_[i] = disk_.info(plan[i].path).value();
    }
    removeJournal();
  }
  lock_.settle(source_);
}

Journal Transaction::stageAll(const SavePlan& plan) {
  Journal journal{.path = journalPath_};
  for (const FileChange& change : plan) {
    const Descriptor old = disk_.open(change.path, O_RDONLY, 0);
    const std::string staged = stagedPath(change.path, journalPath_);
    stage(disk_, staged, change, old, DEFFILEMODE);
    if (change.path == source_) lock_.extendTo(staged);
    stamps_.push_back(disk_.info(staged).value());
    const auto oldInfo = old ? std::optional(disk_.info(old)) : std::nullopt;
    journal.entries.push_back({change.path, oldInfo ? std::optional(oldInfo->size) : std::nullopt, {}});
    const bool inPlace = oldInfo && !oldInfo->sameOwner(stamps_.back());
    if (plan.size() == 1 && !inPlace) break;
    if (inPlace) beforeOverwriting_(change.path);
    journal.entries.back().bytes =
        inPlace ? std::string(Journal::inPlace) : Journal::fingerprint(disk_, change.path);
    disk_.syncFolder(parentPath(staged));
  }
  return journal;
}

bool Transaction::needsJournal(const Journal& journal) {
  return journal.entries.size() > 1 || journal.entries.front().isInPlace();
}

void Transaction::writeJournal(const Journal& journal) {
  const Descriptor file = disk_.open(journalPath_, O_WRONLY | O_CREAT | O_EXCL, S_IRUSR | S_IWUSR);
  // It holds the source's text, and whoever may read the source must be able to honour it.
  if (const Descriptor model = disk_.open(journal.entries.back().path, O_RDONLY, 0)) {
    tidyUp([&] { disk_.copyIdentity(model, file); });
  }
  disk_.write(file, 0, journal.encode());
  disk_.sync(file);
  disk_.syncFolder(parentPath(journalPath_));
}

void Transaction::removeJournal() {
  disk_.remove(journalPath_);
  disk_.syncFolder(parentPath(journalPath_));
}

}  // namespace relicfs
