#include "unsaved_edits.h"

#include "relicfs/store/new_files.h"
#include "relicfs/tree/text/text.h"
#include "relicfs/workspace/failure.h"

namespace relicfs {
namespace {

// A state that cannot be encoded must not stand in the way of the edit that mends it.
void addPlan(std::vector<SavePlan>& plans, SavePlan plan) {
  std::erase_if(plans, [&](const SavePlan& earlier) { return supersedes(plan, earlier); });
  plans.push_back(std::move(plan));
}

}  // namespace

std::string describeConflict(const std::string& source, const std::string& copy) {
  return fmt::format("cannot save {}: another program has changed it; our version is in {}", source, copy);
}

void UnsavedEdits::add(Duration due) {
  due_ = std::min(due_.value_or(Duration::max()), due);
  ++edits_;
  ++unsaved_;
  ++unplanned_;
}

void UnsavedEdits::noteKind(bool wasOfText) {
  lastWasOfText_ = wasOfText;
  if (wasOfText) return;
  hasTreeEdit_ = hasTreeEdit_ || unsaved_ != 0;
  earlier_.forgetStates();
}

void UnsavedEdits::cancel() {
  if (unsaved_ != 0) --unsaved_;
  if (unplanned_ != 0) --unplanned_;
  if (unsaved_ == 0) hasTreeEdit_ = false;
  if (!needSave()) due_.reset();
}

bool UnsavedEdits::expectEdit(Duration now) {
  if (saves_ != 0 || needSave()) return false;
  due_ = now;
  return expected_ = true;
}

void UnsavedEdits::plan(Document& document, Changes& changes) {
  if (unplanned_ == 0) return;
  const Time now = around_.clock.now();
  SavePlan plan = document.save(now, changes);
  if (earlier_.hasBegun()) earlier_.notePlan(plan, now);
  addPlan(planned_, std::move(plan));
  unplanned_ = 0;
  // Those edits can no longer be cancelled.
  ++saves_;
}

void UnsavedEdits::planReturn(Image image) {
  addPlan(planned_, image.plan());
  earlier_.noteReturn(std::move(image));
  unplanned_ = 0;
}

void UnsavedEdits::begin(Document& document, Changes& changes) {
  plan(document, changes);
  for (SavePlan& plan : std::exchange(planned_, {})) addPlan(plans_, std::move(plan));
  historyLacksTreeEdit_ = std::exchange(hasTreeEdit_, false) || historyLacksTreeEdit_;
  inFlight_ += std::exchange(unsaved_, 0);
  due_.reset();
  ++saves_;
  saving_ = true;
}

SaveOutcome UnsavedEdits::writeOut(Source& source, WriteLock& lock, const ReadingWishes& wishes) {
  SaveOutcome outcome;
  try {
    if (expected_) keepOriginal(source, outcome);
    queuePlans(source);
    try {
      saveInPlace(source, lock, wishes, outcome);
      besideCopy_.clear();
    } catch (const ChangedOutside&) {
      recorder_.noteCalledOff(savedPath());
      outcome.isInHistory = false;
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

void UnsavedEdits::saveInPlace(Source& source, WriteLock& lock, const ReadingWishes& wishes,
                               SaveOutcome& outcome) {
  const Settings& settings = around_.settings;
  if (!settings.output.empty() && outputPath_.empty()) {
    if (!source.hasQueued()) return;
    keepOriginal(source, outcome);
    outputPath_ = source.moveTo(settings.output);
    outcome.wrote = true;
    lock.acquire(outputPath_, {});
    return keepVersion(source, wishes, outcome);
  }
  outcome.isInHistory = historyComplaint_.empty();
  if (source.hasQueued()) {
    if (source.changedOutside(Look::fresh)) throw ChangedOutside("another program has changed it");
    keepOriginal(source, outcome);
    if (settings.backup && settings.output.empty() && !backedUp_) source.backUp();
    keepVersion(source, wishes, outcome);
    outcome.wrote = true;
  }
  source.commit(lock);
  if (outcome.wrote) recorder_.noteSaved(source.image(SourceState::saved));
}

// Failing to keep it must not cost the edit either.
void UnsavedEdits::keepVersion(Source& source, const ReadingWishes& wishes, SaveOutcome& outcome) {
  if (!around_.settings.keepsHistory) return;
  const Time now = around_.clock.now();
  std::string complaint;
  try {
    Image before = source.image(SourceState::saved, now);
    Image after = source.image(SourceState::queued, now);
    if (wishes.format->timestamps != nullptr) {
      if (!lastSave_) around_.newVersions.note(savedPath());
    } else if (std::max(before.size(), after.size()) > History::largestSource) {
      complaint = fmt::format("it is larger than {} MiB, and such a source has no history",
                              History::largestSource >> 20);
    } else {
      recorder_.keep({std::move(before), std::move(after),
                      historyLacksTreeEdit_ ? Origin::tree : Origin::text, std::nullopt, wishes, now});
    }
  } catch (...) {
    complaint = currentError().what();
  }
  outcome.isInHistory = complaint.empty();
  if (std::exchange(historyComplaint_, complaint) != complaint && !complaint.empty())
    outcome.logLines.emplace_back(LogKind::failure,
                                  fmt::format("cannot keep a version of {}: {}", savedPath(), complaint));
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
  if (outcome.isInHistory) historyLacksTreeEdit_ = false;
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

void UnsavedEdits::noteUnload() {
  backedUp_ = edits_ != 0;
  earlier_.begin({});
  recorder_.letGo();
}

void UnsavedEdits::noteReload() {
  earlier_.begin({});
  historyLacksTreeEdit_ = false;
  // What was kept for an edit that never came is not what the first save will replace.
  if (!lastSave_) keptOriginal_ = false;
  conflictCopy_.clear();
  besidePath_.clear();
  besideCopy_.clear();
}

}  // namespace relicfs
