#include "relicfs/tree/compare/stretches.h"

#include <algorithm>
#include <set>

namespace relicfs {
namespace {

// The first and the last offset in the new text that an old one may have become.
TextStretch landingOf(const Hunks& hunks, std::size_t offset) {
  const auto first =
      std::ranges::partition_point(hunks, [&](const Hunk& hunk) { return hunk.oldEnd() < offset; });
  auto end = first;
  while (end != hunks.end() && end->oldStart <= offset) ++end;
  if (end != first) return {first->newStart, end[-1].newEnd()};
  const std::size_t moved =
      first == hunks.begin() ? offset : offset - first[-1].oldEnd() + first[-1].newEnd();
  return {moved, moved};
}

using Stretches = std::multiset<TextStretch>;

// Takes out the first whose start and end are within those bounds.
std::optional<TextStretch> takeWithin(Stretches& all, TextStretch starts, TextStretch ends) {
  for (auto each = all.lower_bound({starts.start, ends.start});
       each != all.end() && each->start <= starts.end;) {
    if (each->end >= ends.start && each->end <= ends.end) return all.extract(each).value();
    each = all.lower_bound({each->start + (each->end < ends.start ? 0 : 1), ends.start});
  }
  return std::nullopt;
}

}  // namespace

std::vector<StretchChange> changedStretches(const Hunks& hunks, std::vector<TextStretch> before,
                                            std::vector<TextStretch> after) {
  if (hunks.empty() && before == after) return {};
  std::ranges::sort(before);
  std::ranges::sort(after);
  Stretches left(after.begin(), after.end());
  std::vector<StretchChange> changes;
  for (const TextStretch& old : before) {
    if (!takeWithin(left, landingOf(hunks, old.start), landingOf(hunks, old.end))) changes.push_back({old});
  }
  for (StretchChange& change : changes)
    change.after = takeWithin(left, landingOf(hunks, change.before->start), {0, SIZE_MAX});
  Stretches byEnd;
  for (const TextStretch& each : left) byEnd.insert({each.end, each.start});
  for (StretchChange& change : changes) {
    if (change.after) continue;
    if (const auto found = takeWithin(byEnd, landingOf(hunks, change.before->end), {0, SIZE_MAX}))
      change.after = {found->end, found->start};
  }
  for (const TextStretch& each : byEnd) changes.push_back({std::nullopt, TextStretch{each.end, each.start}});
  return changes;
}

}  // namespace relicfs
