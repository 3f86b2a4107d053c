#include "steps.h"

#include <algorithm>

#include "../documents/open_document.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/model/limits.h"

namespace relicfs {
namespace {

constexpr std::size_t mostSteps = 256;
constexpr std::size_t mostStepBytes = 16 * limits::mebibyte;

std::uint64_t contentHash(Node& node) {
  if (const Link* link = node.asLink()) return fingerprintOf(link->target());
  return node.asValue() != nullptr ? fingerprintOf(node.asValue()->read()) : 0;
}

void addChanges(Changes& to, const Changes& more) {
  to.nodes.insert(to.nodes.end(), more.nodes.begin(), more.nodes.end());
  to.subtrees.insert(to.subtrees.end(), more.subtrees.begin(), more.subtrees.end());
}

}  // namespace

void Steps::perform(Step& step, const Spot& spot, Changes& changes) const {
  Changes own;
  Undo undo =
      step.bytes ? spot.find()->asValue()->write(*step.bytes, own) : spot.folder->remove(spot.name, own);
  // A format may have had no way to take it back.
  if (!undo && !own.empty()) undo = [](Changes& /*undone*/) { return false; };
  step.undo = own.empty() && step.bytes ? nullptr : std::move(undo);
  // Only a short text can mean nothing.
  constexpr std::size_t longestEmpty = 8;
  const NodePtr now = step.bytes && step.bytes->size() <= longestEmpty ? spot.find() : nullptr;
  step.emptied = step.bytes && step.bytes->size() <= longestEmpty &&
                 (!now || !now->asValue() || now->asValue()->size() == 0);
  addChanges(changes, own);
}

void Steps::make(const StepPtr& step, const Spot& spot, Changes& changes) {
  trim();
  const NodePtr node = spot.find();
  // The first step is never replayed after another has changed.
  const std::uint64_t before = steps_.empty() ? 0 : contentHash(*node);
  const NodeId id = node->id();
  step->kind = node->kind();
  perform(*step, spot, changes);
  step->key = spot.key();
  step->path = spot.path;
  step->id = id;
  step->before = before;
  if (!step->saves) step->saves = document_.unsaved().saves();
  if (step->undo) steps_.push_back(step);
}

void Steps::trim() {
  std::size_t bytes = 0;
  for (const StepPtr& step : steps_) bytes += step->bytes ? step->bytes->size() : 0;
  while (!steps_.empty() &&
         (steps_.front().use_count() == 1 || steps_.size() > mostSteps || bytes > mostStepBytes)) {
    bytes -= steps_.front()->bytes ? steps_.front()->bytes->size() : 0;
    steps_.pop_front();
  }
}

std::size_t Steps::indexOf(const StepPtr& step) const {
  return std::ranges::find(steps_, step) - steps_.begin();
}

void Steps::countUndone(const Step& step, Outcome& outcome) const {
  step.saves == document_.unsaved().saves() ? void(++outcome.cancelled) : void(outcome.undidSaved = true);
}

std::optional<Spot> Steps::locate(const Step& step) const {
  const auto found = document_.follow(step.bytes ? step.path : parentPath(step.path));
  if (!found || found->node->kind() != (step.bytes ? Kind::value : Kind::folder)) return std::nullopt;
  Spot spot{&document_, found->folder, found->name, step.path};
  if (!step.bytes)
    spot = {&document_, std::static_pointer_cast<Folder>(found->node), step.key.second, step.path};
  return spot.find() ? std::optional(spot) : std::nullopt;
}

bool Steps::rewindTo(std::size_t index, Changes& changes) {
  for (; steps_.size() - wound_ > index; ++wound_) {
    Step& step = *steps_[steps_.size() - wound_ - 1];
    if (step.undo && !step.undo(changes)) return false;
    step.undo = nullptr;
  }
  return true;
}

bool Steps::replayNext(Changes& changes, bool onlyIfUntouched) {
  Step& step = *steps_[steps_.size() - wound_];
  const auto spot = locate(step);
  // Emptying or removing what is gone has nothing to do.
  if (!spot && step.bytes && !step.emptied) return false;
  if (spot) {
    const NodePtr node = spot->find();
    const bool isSame =
        step.bytes && !step.emptied ? contentHash(*node) == step.before : node->id() == step.id;
    if (onlyIfUntouched && !isSame) return false;
    try {
      perform(step, *spot, changes);
    } catch (const Error&) {
      return false;
    }
    // They were logged the first time.
    document_.content().takeRemarks();
  }
  --wound_;
  return true;
}

bool Steps::replayUntouched(Changes& changes) {
  while (wound_ != 0) {
    if (!replayNext(changes, true)) return false;
  }
  return true;
}

// The document is as it was when each was first made, so none can fail unless a format breaks its rules.
void Steps::replayAll(Changes& changes) {
  std::string failed;
  while (wound_ != 0) {
    if (!replayNext(changes, false)) failed = steps_[steps_.size() - wound_--]->path;
  }
  if (failed.empty()) return;
  cutOff();
  throw Error(EIO, "an earlier edit of {} was taken back, and cannot be made again", failed);
}

bool Steps::takeBack(const StepPtr& step, Outcome& outcome) {
  const std::size_t index = indexOf(step);
  const bool changedAnything = step->undo != nullptr;
  if (!changedAnything || step->undo(outcome.shifted)) {
    if (index < steps_.size()) steps_.erase(steps_.begin() + static_cast<std::ptrdiff_t>(index));
  } else {
    if (index + 1 >= steps_.size()) return false;
    bool done = rewindTo(index, outcome.shifted);
    if (done) {
      // It stays in the list, without an Undo, until it is known that the others can do without it.
      --wound_;
      done = replayUntouched(outcome.shifted);
      if (!done) rewindTo(index, outcome.shifted);
    }
    replayAll(outcome.shifted);
    if (!done) return false;
    steps_.erase(steps_.begin() + static_cast<std::ptrdiff_t>(index));
  }
  step->undo = nullptr;
  if (changedAnything) countUndone(*step, outcome);
  return true;
}

bool Steps::amend(const StepPtr& step, const Spot& spot, const SharedBytes& bytes, Outcome& outcome) {
  const std::size_t index = indexOf(step);
  if (!step->undo) return false;
  if (!step->undo(outcome.shifted)) return index + 1 < steps_.size() && amendInPlace(index, bytes, outcome);
  if (index < steps_.size()) steps_.erase(steps_.begin() + static_cast<std::ptrdiff_t>(index));
  step->undo = nullptr;
  countUndone(*step, outcome);
  if (const NodePtr back = spot.find(); !back || back->kind() != Kind::value) return false;
  SharedBytes old = std::exchange(step->bytes, bytes);
  try {
    make(step, spot, outcome.edited);
  } catch (const Error&) {
    step->bytes = std::move(old);
    make(step, spot, outcome.shifted);
    document_.content().takeRemarks();
    // It is an edit again.
    outcome.undidSaved = true;
    throw;
  }
  return true;
}

bool Steps::amendInPlace(std::size_t index, const SharedBytes& bytes, Outcome& outcome) {
  Step& step = *steps_[index];
  const Step old{.bytes = step.bytes, .emptied = step.emptied};
  const auto shown = [&] {
    const auto spot = locate(step);
    return spot ? spot->find()->asValue()->read() : "";
  };
  bool done = false;
  Changes edited;
  if (const auto spot = rewindTo(index, outcome.shifted) ? locate(step) : std::nullopt) {
    step.bytes = bytes;
    try {
      perform(step, *spot, edited);
      document_.logRemarks();
      --wound_;
      const std::string meant = shown();
      // What a later edit changes is not what the user has just written. But a text that is only put back
      // may be emptied again along with another, and will come back with that.
      done = replayUntouched(outcome.shifted) && (shown() == meant || (edited.empty() && shown().empty()));
    } catch (const Error&) {
      done = false;
    }
    addChanges(done ? outcome.edited : outcome.shifted, edited);
    if (!done && rewindTo(index, outcome.shifted))
      std::tie(step.bytes, step.emptied) = std::tie(old.bytes, old.emptied);
  }
  replayAll(outcome.shifted);
  if (!done) return false;
  countUndone(step, outcome);
  return true;
}

bool Steps::heldBeforeEmptying(const std::function<bool()>& test, Outcome& outcome) {
  const auto first =
      std::ranges::find_if(steps_, [](const StepPtr& step) { return step->emptied && step.use_count() > 1; });
  if (first == steps_.end()) return false;
  bool held = false;
  try {
    held = rewindTo(first - steps_.begin(), outcome.shifted) && test();
  } catch (...) {
    replayAll(outcome.shifted);
    throw;
  }
  replayAll(outcome.shifted);
  return held;
}

}  // namespace relicfs
