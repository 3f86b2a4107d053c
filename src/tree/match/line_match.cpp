#include "relicfs/tree/match/line_match.h"

#include <algorithm>

#include "steps.h"

namespace relicfs {
namespace {

// How many lines at the head and at the tail are certainly untouched. The last few that are equal are left to
// the matcher, since a block that was moved may start or end like the one whose place it took.
std::pair<std::size_t, std::size_t> untouchedEnds(std::span<const MatchLine> before,
                                                  std::span<const MatchLine> after) {
  constexpr std::size_t margin = 32;
  std::vector<bool> isSpokenFor(before.size());
  for (const MatchLine& line : after) {
    if (line.origin) isSpokenFor[*line.origin] = true;
  }
  const auto isSame = [&](std::size_t i, std::size_t k) {
    if (after[k].origin || isSpokenFor[i]) return after[k].origin == i;
    return before[i].text == after[k].text && (before[i].level == after[k].level || after[k].floating);
  };
  const std::size_t shorter = std::min(before.size(), after.size());
  std::size_t head = 0;
  while (head < shorter && isSame(head, head)) ++head;
  std::size_t tail = 0;
  while (head + tail < shorter && isSame(before.size() - 1 - tail, after.size() - 1 - tail)) ++tail;
  return {head - std::min(head, margin), tail - std::min(tail, margin)};
}

// Known origins count from `head` lines before `before`.
LineMatch matchAll(std::span<const MatchLine> before, std::span<const MatchLine> after, std::size_t head) {
  if (before.empty() || after.empty()) return {.origins = decltype(LineMatch::origins)(after.size())};
  matching::Board board(before, after);
  for (std::size_t k = 0; k < after.size(); ++k) {
    if (after[k].origin) board.pair(*after[k].origin - head, k);
  }
  pairFamilies(board, findFamilies(board));
  pairByPlace(board);
  return finishMatch(board);
}

}  // namespace

LineMatch matchLines(std::span<const MatchLine> before, std::span<const MatchLine> after) {
  const auto [head, tail] = untouchedEnds(before, after);
  LineMatch middle = matchAll(before.subspan(head, before.size() - head - tail),
                              after.subspan(head, after.size() - head - tail), head);
  LineMatch match{{}, std::move(middle.rewrites)};
  match.origins.reserve(after.size());
  for (std::size_t i = 0; i < head; ++i) match.origins.emplace_back(i);
  for (const auto& origin : middle.origins)
    match.origins.push_back(origin ? std::optional(static_cast<std::uint32_t>(head + *origin)) : origin);
  for (std::size_t i = before.size() - tail; i < before.size(); ++i) match.origins.emplace_back(i);
  for (LineMatch::Rewrite& rewrite : match.rewrites) {
    rewrite.oldStart += head;
    rewrite.newStart += head;
  }
  return match;
}

}  // namespace relicfs
