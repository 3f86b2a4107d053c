#include "steps.h"

namespace relicfs::zigzag {
namespace {

// The saves of one cell, in stretches through which a skipping step sees no difference.
class Stretches {
 public:
  Stretches(Space& space, History& history, Cell cell, Step step)
      : space_(space), history_(history), cell_(cell), step_(step), birth_(history.birthOf(cell)) {}

  // The first save of the stretch that holds `version`.
  Version startOf(Version version) {
    for (;;) {
      const Version since = steadyAround(version).since;
      if (since == birth_ || differs(since - 1, since)) return since;
      version = since - 1;
    }
  }

  // The first save of the next stretch.
  std::optional<Version> after(Version version) {
    for (;;) {
      const Version until = steadyAround(version).until;
      if (until == Period::never) return std::nullopt;
      if (differs(version, until)) return until;
      version = until;
    }
  }

 private:
  // The content that the cell shows, its own or its original's.
  Dated shown(Version version) {
    const Dated original = history_.headOf(cloneDim, cell_, version);
    Dated content = history_.get(contentSlot, original.value, version);
    content.period.narrow(original.period);
    return content;
  }

  Period steadyAround(Version version) {
    Period period = shown(version).period;
    period.narrow({birth_});
    if (step_ == Step::cell) period.narrow(history_.steadyAround(cell_, version));
    return period;
  }

  bool differs(Version a, Version b) {
    if (step_ == Step::cell && !history_.isSame(cell_, a, b)) return true;
    const Content first = shown(a).value;
    const Content second = shown(b).value;
    return !space_.sameContent(first, second) && space_.textOf(first) != space_.textOf(second);
  }

  Space& space_;
  History& history_;
  Cell cell_;
  Step step_;
  Version birth_;
};

}  // namespace

std::optional<Stop> takeStep(Space& space, History& history, Cell cell, Version from, Step step,
                             bool forward) {
  const Version birth = history.birthOf(cell);
  const std::size_t count = space.saves.size();
  if (from < birth) return std::nullopt;
  if (step == Step::version) {
    if (forward) return from + 1 < count ? std::optional(Stop{from + 1, from + 2 == count}) : std::nullopt;
    return from > birth ? std::optional(Stop{from - 1}) : std::nullopt;
  }
  Stretches stretches(space, history, cell, step);
  if (forward) {
    const auto next = stretches.after(from);
    return next ? std::optional(Stop{*next, !stretches.after(*next)}) : std::nullopt;
  }
  const Version start = stretches.startOf(from);
  return start > birth ? std::optional(Stop{stretches.startOf(start - 1)}) : std::nullopt;
}

}  // namespace relicfs::zigzag
