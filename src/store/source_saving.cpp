// A source's files as they are written.
#include <algorithm>
#include <system_error>

#include "pieces.h"
#include "relicfs/store/file_blob.h"
#include "relicfs/store/source.h"
#include "staging.h"
#include "transaction.h"

namespace relicfs {

std::vector<Piece> Source::Part::content(State state) const {
  if (state == State::opened) return piecesOf(original);
  if (!queued) return saved;
  std::vector<Piece> pieces = queued->append ? saved : std::vector<Piece>();
  pieces.insert(pieces.end(), queued->content.begin(), queued->content.end());
  return pieces;
}

bool Source::recover(Disk& disk, const std::string& path) {
  const auto found = disk.info(path);
  if (!found) return false;
  const std::string journalPath = Journal::pathFor(path, found->isFolder());
  const std::unique_ptr<Journal> journal = Journal::load(disk, journalPath);
  if (journal) journal->replay(disk);
  if (disk.info(journalPath)) {
    disk.remove(journalPath);
    disk.syncFolder(parentPath(journalPath));
  }
  return journal != nullptr;
}

void Source::removeDebris() {
  for (const Part* part : isFolder_ ? std::vector<Part*>() : parts()) {
    if (part->original)
      tidyUp([&] { disk_.remove(stagedPath(part->target, Journal::pathFor(target_, false))); });
  }
}

void Source::queue(SavePlan plan) {
  // Finding the files can fail, and must not leave half of the plan behind.
  for (FileChange& change : plan) change.path = keyOf(change.path);
  for (FileChange& change : plan) {
    const std::string key = change.path;
    const std::scoped_lock guard(mutex_);
    const auto [entry, isNew] = parts_.try_emplace(key);
    Part& part = entry->second;
    if (isNew) part.target = key;
    if (!part.original && !part.stamp && target_ != path_) {
      part.target = joinPath(isFolder_ ? target_ : parentPath(target_), baseName(key));
    }
    if (part.queued && change.append) {
      change.content.insert(change.content.begin(), part.queued->content.begin(), part.queued->content.end());
      change.append = part.queued->append;
    }
    part.queued = std::move(change);
    part.turn = ++turns_;
  }
}

std::vector<Source::Part*> Source::queuedParts() {
  std::vector<Part*> waiting = parts();
  std::erase_if(waiting, [](const Part* part) { return !part->queued; });
  std::ranges::sort(waiting, {}, &Part::turn);
  return waiting;
}

bool Source::hasQueued() {
  for (Part* part : queuedParts()) {
    const FileChange& change = *part->queued;
    const bool known = part->stamp && !part->unsettled && !change.append;
    if (known && sameBytes(change.content, part->saved) &&
        (!change.modified || change.modified == part->stamp->modified)) {
      part->queued.reset();
    }
  }
  return !queuedParts().empty();
}

// Takes stock after a save that failed part-way, so that it can be tried again.
void Source::settle() {
  std::vector<Part*> unsettled = parts();
  std::erase_if(unsettled, [](const Part* part) { return !part->unsettled; });
  if (unsettled.empty()) return;
  recover(disk_, target_);
  for (Part* part : unsettled) {
    disk_.remove(stagedPath(part->target, Journal::pathFor(target_, isFolder_)));
    disk_.syncFolder(parentPath(part->target));
    const auto now = disk_.info(part->target);
    const bool went = now && (part->attempt.append ? now->size != lengthOf(part->saved)
                                                   : sameBytes(part->attempt.content,
                                                               piecesOf(openBlob(disk_, part->target))));
    if (went && part->attempt.append) {
      // Only the last sync failed: the bytes are there, and must not be appended again.
      std::vector<Piece>& waiting = part->queued->content;
      const auto done = waiting.begin() + std::ssize(part->attempt.content);
      part->saved.insert(part->saved.end(), waiting.begin(), done);
      waiting.erase(waiting.begin(), done);
      if (waiting.empty()) part->queued.reset();
    } else if (went) {
      part->saved = part->attempt.content;
    }
    part->stamp = now;
    part->attempt = {};
    part->unsettled = false;
  }
}

void Source::commit(WriteLock& lock) {
  settle();
  lock.settle(target_);
  if (!hasQueued()) return;
  const std::vector<Part*> waiting = queuedParts();
  const auto lookForChanges = [this] {
    if (changedOutside()) throw ChangedOutside("another program has changed it");
  };
  lookForChanges();
  SavePlan plan;
  for (const Part* part : waiting) {
    const std::string reason = obstacle(part->target);
    if (!reason.empty()) throw std::system_error(EACCES, std::generic_category(), reason);
    plan.emplace_back(*part->queued).path = part->target;
  }
  Transaction transaction(disk_, lock, target_, isFolder_, [&](const std::string& path) {
    for (const Part* part : waiting) {
      if (part->target == path && part->original) part->original->bytes();
    }
  });
  try {
    transaction.run(plan, lookForChanges);
  } catch (...) {
    for (Part* part : waiting) {
      part->unsettled = transaction.began();
      part->attempt = *part->queued;
    }
    tidyUp([this] { settle(); });
    throw;
  }
  for (std::size_t i = 0; i < waiting.size(); ++i) {
    Part& part = *waiting[i];
    part.saved = part.content(State::queued);
    part.queued.reset();
    part.stamp = transaction.stamps()[i];
  }
  // A rename moves a file's change time; noting that now spares a comparison of its bytes.
  for (Part* part : waiting) {
    tidyUp([&] {
      if (const auto now = disk_.info(part->target); now && now->sameStamp(*part->stamp)) part->stamp = now;
    });
  }
}

}  // namespace relicfs
