#include "unsaved_edits.h"

#include "relicfs/store/new_files.h"
#include "relicfs/tree/text/text.h"
#include "relicfs/workspace/failure.h"

namespace relicfs {

std::string describeConflict(const std::string& source, const std::string& copy) {
  return fmt::format("cannot save {}: another program has changed it; our version is in {}", source, copy);
}

void UnsavedEdits::add(Duration due) {
  due_ = std::min(due_.value_or(Duration::max()), due);
  ++edits_;
  ++unsaved_;
}

void UnsavedEdits::cancel() {
  if (unsaved_ != 0) --unsaved_;
  if (!needSave()) due_.reset();
}

bool UnsavedEdits::expectEdit(Duration now) {
  if (saves_ != 0 || needSave()) return false;
  due_ = now;
  return expected_ = true;
}

void UnsavedEdits::begin(Document& document, Changes& changes) {
  if (unsaved_ != 0) {
    SavePlan plan = document.save(around_.clock.now(), changes);
    // A state that cannot be encoded must not stand in the way of the edit that mends it.
    std::erase_if(plans_, [&](const SavePlan& earlier) { return supersedes(plan, earlier); });
    plans_.push_back(std::move(plan));
  }
  inFlight_ += std::exchange(unsaved_, 0);
  due_.reset();
  ++saves_;
  saving_ = true;
}

SaveOutcome UnsavedEdits::writeOut(Source& source, WriteLock& lock) {
  SaveOutcome outcome;
  try {
    if (expected_) keepOriginal(source, outcome);
    queuePlans(source);
    try {
      saveInPlace(source, lock, outcome);
      besideCopy_.clear();
    } catch (const ChangedOutside&) {
      saveBeside(source, outcome);
    }
  } catch (...) {
    const Error error = currentError();
    outcome.code = error.code();
    outcome.failure = error.what();
  }
  return outcome;
}

void UnsavedEdits::queuePlans(Source& source) {
  for (; !plans_.empty(); plans_.erase(plans_.begin())) {
    complete(plans_.front());
    source.queue(plans_.front());
  }
}

void UnsavedEdits::saveInPlace(Source& source, WriteLock& lock, SaveOutcome& outcome) {
  const Settings& settings = around_.settings;
  if (!settings.output.empty() && outputPath_.empty()) {
    if (!source.hasQueued()) return;
    keepOriginal(source, outcome);
    outputPath_ = source.moveTo(settings.output);
    outcome.wrote = true;
    return lock.acquire(outputPath_, {});
  }
  if (source.hasQueued()) {
    if (source.changedOutside(Look::fresh)) throw ChangedOutside("another program has changed it");
    keepOriginal(source, outcome);
    if (settings.backup && settings.output.empty() && !backedUp_) source.backUp();
    outcome.wrote = true;
  }
  source.commit(lock);
}

void UnsavedEdits::saveBeside(Source& source, SaveOutcome& outcome) {
  const std::string& ours = outputPath_.empty() ? path_ : around_.settings.output;
  const bool again = !besidePath_.empty();
  const std::string place = again ? besidePath_ : freePath(around_.disk, ours + ".conflict");
  besideCopy_ = source.copyTo(place, SourceState::queued, again);
  besidePath_ = place;
  if (!again) outcome.logLines.emplace_back(LogKind::outcome, describeConflict(ours, besideCopy_));
}

// Keeps what the first save is about to replace. Failing to do so must not cost the edit as well.
void UnsavedEdits::keepOriginal(Source& source, SaveOutcome& outcome) {
  if (std::exchange(keptOriginal_, true)) return;
  const std::string& doomed = around_.settings.output.empty() ? path_ : around_.settings.output;
  try {
    std::optional<Source> output;
    if (doomed != path_) {
      if (const auto found = around_.disk.info(doomed); !found || !found->isFile()) return;
      output.emplace(around_.disk, doomed).source();
    }
    Source& kept = output ? *output : source;
    if (kept.size() > StateFolder::largestOriginal) return;
    const std::string place = around_.state.placeForOriginal(baseName(doomed), kept.size());
    const std::string copy = kept.copyTo(place, SourceState::opened, false);
    outcome.logLines.emplace_back(LogKind::outcome, fmt::format("kept {} as it was in {}", doomed, copy));
  } catch (const std::runtime_error& error) {
    outcome.logLines.emplace_back(LogKind::failure,
                                  fmt::format("cannot keep {} as it was: {}", doomed, error.what()));
  }
}

void UnsavedEdits::end(const SaveOutcome& outcome, Duration retry) {
  saving_ = expected_ = false;
  for (const auto& [kind, line] : outcome.logLines) around_.log.add(kind, "{}", line);
  if (outcome.failure != failure_) {
    if (outcome.code != 0)
      around_.log.add(LogKind::outcome, "cannot save {}: {}; the edits stay in the mount", path_,
                      outcome.failure);
    if (outcome.code == 0) around_.log.add(LogKind::remark, "saved {} after all", path_);
  }
  failure_ = outcome.failure;
  conflictCopy_ = besideCopy_;
  if (outcome.code != 0) {
    due_ = retry;
    return;
  }
  inFlight_ = 0;
  if (outcome.wrote) lastSave_ = around_.clock.now();
}

std::string UnsavedEdits::status() const {
  std::string text = fmt::format("unsaved edits: {}\nlast save: {}\n", unsaved_ + inFlight_,
                                 lastSave_ ? showTime(*lastSave_) : "none");
  if (!failure_.empty()) text += fmt::format("failure: {}\n", printable(failure_));
  if (!conflictCopy_.empty()) text += fmt::format("conflict: {}\n", printable(conflictCopy_));
  return text;
}

std::string UnsavedEdits::rescueTo(Source& source, const std::string& target) {
  queuePlans(source);
  return source.copyTo(target, SourceState::queued, false);
}

void UnsavedEdits::noteReload() {
  // What was kept for an edit that never came is not what the first save will replace.
  if (!lastSave_) keptOriginal_ = false;
  conflictCopy_.clear();
  besidePath_.clear();
  besideCopy_.clear();
}

}  // namespace relicfs
