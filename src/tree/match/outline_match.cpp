#include "relicfs/tree/match/outline_match.h"

namespace relicfs {
namespace {

MatchLines linesOf(const Outline& items) {
  MatchLines lines;
  lines.reserve(items.size());
  for (const OutlineItem& item : items) {
    const auto level = static_cast<std::uint32_t>(item.level);
    lines.push_back({.text = item.text, .level = level, .bond = level, .floating = item.floating});
  }
  return lines;
}

}  // namespace

LineMatch matchOutlines(const Outline& before, Outline& after) {
  LineMatch match = matchLines(linesOf(before), linesOf(after));
  const auto& origins = match.origins;
  for (std::size_t k = 1; k < after.size(); ++k) {
    if (!after[k].floating || !origins[k]) continue;
    const std::size_t level = before[*origins[k]].level;
    const bool sameNeighbour = origins[k - 1] && *origins[k - 1] + 1 == *origins[k];
    if (sameNeighbour && level > after[k].level && level <= after[k - 1].level + 1) after[k].level = level;
  }
  return match;
}

}  // namespace relicfs
