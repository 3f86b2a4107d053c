// A session's source as it is written.
#include "relicfs/store/new_files.h"
#include "relicfs/workspace/failure.h"
#include "relicfs/workspace/session.h"

namespace relicfs {

std::string describeConflict(const std::string& source, const std::string& copy) {
  return fmt::format("cannot save {}: another program has changed it; our version is in {}", source, copy);
}

void Session::beginSave(Changes& changes) {
  if (unsaved != 0) {
    SavePlan plan = document_->save(around_.clock.now(), changes);
    // A state that cannot be encoded must not stand in the way of the edit that mends it.
    std::erase_if(plans_, [&](const SavePlan& earlier) { return supersedes(plan, earlier); });
    plans_.push_back(std::move(plan));
  }
  inFlight_ += std::exchange(unsaved, 0);
  due.reset();
  ++saves_;
  saving_ = true;
}

SaveOutcome Session::writeOut() {
  SaveOutcome outcome;
  try {
    queuePlans();
    try {
      saveInPlace(outcome);
      besideCopy_.clear();
    } catch (const ChangedOutside&) {
      saveBeside(outcome);
    }
  } catch (...) {
    const Error error = currentError();
    outcome.code = error.code();
    outcome.failure = error.what();
  }
  return outcome;
}

void Session::queuePlans() {
  for (; !plans_.empty(); plans_.erase(plans_.begin())) {
    complete(plans_.front());
    source_->queue(plans_.front());
  }
}

void Session::saveInPlace(SaveOutcome& outcome) {
  const Settings& settings = around_.settings;
  if (!settings.output.empty() && !movedToOutput_) {
    if (!source_->hasQueued()) return;
    keepOriginal(outcome);
    const std::string moved = source_->moveTo(settings.output);
    movedToOutput_ = outcome.wrote = true;
    return lock_.acquire(moved, {});
  }
  if (source_->hasQueued()) {
    if (source_->changedOutside(Look::fresh)) throw ChangedOutside("another program has changed it");
    keepOriginal(outcome);
    if (settings.backup && settings.output.empty() && !backedUp_) source_->backUp();
    outcome.wrote = true;
  }
  source_->commit(lock_);
}

void Session::saveBeside(SaveOutcome& outcome) {
  const std::string& ours = movedToOutput_ ? around_.settings.output : path_;
  const bool again = !besidePath_.empty();
  const std::string place = again ? besidePath_ : freePath(around_.disk, ours + ".conflict");
  besideCopy_ = source_->copyTo(place, SourceState::queued, again);
  besidePath_ = place;
  if (!again) outcome.remarks.push_back(describeConflict(ours, besideCopy_));
}

// Keeps what the first save is about to replace. Failing to do so must not cost the edit as well.
void Session::keepOriginal(SaveOutcome& outcome) {
  if (keptOriginal_) return;
  keptOriginal_ = true;
  const std::string& doomed = around_.settings.output.empty() ? path_ : around_.settings.output;
  try {
    std::optional<Source> output;
    if (doomed != path_) {
      if (const auto found = around_.disk.info(doomed); !found || !found->isFile()) return;
      output.emplace(around_.disk, doomed).source();
    }
    Source& source = output ? *output : *source_;
    if (source.size() > StateFolder::largestOriginal) return;
    const std::string place = around_.state.placeForOriginal(baseName(doomed), source.size());
    const std::string copy = source.copyTo(place, SourceState::opened, false);
    outcome.remarks.push_back(fmt::format("kept {} as it was in {}", doomed, copy));
  } catch (const std::runtime_error& error) {
    outcome.remarks.push_back(fmt::format("cannot keep {} as it was: {}", doomed, error.what()));
  }
}

void Session::endSave(const SaveOutcome& outcome) {
  saving_ = false;
  for (const std::string& remark : outcome.remarks) around_.log.add("{}", remark);
  logRemarks();
  if (outcome.failure != failure_) {
    if (outcome.code != 0)
      around_.log.add("cannot save {}: {}; the edits stay in the mount", path_, outcome.failure);
    if (outcome.code == 0) around_.log.add("saved {} after all", path_);
  }
  failure_ = outcome.failure;
  conflictCopy_ = besideCopy_;
  if (outcome.code != 0) return;
  inFlight_ = 0;
  if (outcome.wrote) lastSave_ = around_.clock.now();
  relaxLock();
}

std::string Session::rescueTo(const std::string& target) {
  queuePlans();
  return source_->copyTo(target, SourceState::queued, false);
}

}  // namespace relicfs
