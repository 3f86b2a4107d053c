#include "save_schedule.h"

#include "../documents/kept_texts.h"
#include "../inodes/kernel_cache.h"
#include "relicfs/workspace/failure.h"

namespace relicfs {

using namespace std::chrono_literals;

void SaveSchedule::noteEdit(OpenDocument& document, Duration delay) {
  const Duration now = around_.clock.elapsed();
  delay = around_.settings.savesAtOnce ? 0s : std::max(delay, pace_.delay(now));
  document.unsaved().add(now + delay);
  waiting_.insert(document.shared_from_this());
  urgent_ = urgent_ || delay == 0s;
  ++version_;
}

void SaveSchedule::expectEdit(OpenDocument& document) {
  if (!document.unsaved().expectEdit(around_.clock.elapsed())) return;
  waiting_.insert(document.shared_from_this());
  ++version_;
}

void SaveSchedule::cancelEdit(OpenDocument& document) {
  document.unsaved().cancel();
  ++version_;
}

std::optional<Duration> SaveSchedule::nextDue() const {
  std::optional<Duration> next;
  for (const DocumentPtr& document : waiting_) {
    if (const auto due = document->unsaved().due(); due && (!next || due < next)) next = due;
  }
  return next;
}

void SaveSchedule::save(WorkspaceLock& lock, bool all) {
  const Duration now = around_.clock.elapsed();
  for (const DocumentPtr& document : std::vector(waiting_.begin(), waiting_.end())) {
    const UnsavedEdits& unsaved = document->unsaved();
    if (unsaved.needSave() && (all || unsaved.due().value_or(Duration::max()) <= now))
      saveOne(lock, *document);
    if (!unsaved.needSave()) waiting_.erase(document);
  }
}

void SaveSchedule::saveOne(WorkspaceLock& lock, OpenDocument& document) {
  if (document.unsaved().exist()) pace_.begin(around_.clock.elapsed());
  SaveOutcome outcome;
  try {
    const KernelCache::Refresh refresh(cache_);
    Changes changes;
    document.unsaved().begin(document.content(), changes);
    cache_.report(document, std::move(changes), Cause::upkeep);
  } catch (...) {
    const Error error = currentError();
    outcome = {error.code(), error.what()};
  }
  if (outcome.code == 0) {
    lock.unlock();
    outcome = document.writeOut();
    lock.lock();
  }
  const Duration now = around_.clock.elapsed();
  // Waiting for another program to close the source is no work that later saves should make up for.
  outcome.code == EBUSY ? pace_.cancel() : pace_.end(now);
  document.unsaved().end(outcome, now + std::max<Duration>(1s, pace_.delay(now)));
  document.logRemarks();
  cache_.renewHistory(document);
  ++version_;
  if (outcome.code != 0) {
    code_ = outcome.code;
    return;
  }
  document.relaxLock();
  kept_.noteSaved(document);
  if (const std::string& copy = document.unsaved().conflictCopy(); !copy.empty())
    conflicts_[copy] = document.path();
}

std::vector<DocumentPtr> SaveSchedule::failing() const {
  std::vector<DocumentPtr> documents;
  for (const DocumentPtr& document : waiting_) {
    if (!document->unsaved().failure().empty()) documents.push_back(document);
  }
  return documents;
}

std::vector<std::string> SaveSchedule::takeProblems() {
  std::vector<std::string> problems;
  for (const DocumentPtr& document : failing())
    problems.push_back(fmt::format("cannot save {}: {}", document->path(), document->unsaved().failure()));
  for (const auto& [copy, source] : std::exchange(conflicts_, {}))
    problems.push_back(describeConflict(source, copy));
  return problems;
}

}  // namespace relicfs
