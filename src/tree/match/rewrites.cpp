// Tells a line that was split or joined from one that was only changed.
#include <algorithm>

#include "likeness.h"
#include "steps.h"

namespace relicfs::matching {
namespace {

// Lines in a row on one side.
struct Pieces {
  std::size_t start;
  std::size_t count = 1;
};

// The line at `at`, with the open neighbours from `first` on whose text is found in `whole` too.
Pieces piecesOf(std::string_view whole, const Side& side, std::size_t at, std::size_t first, Effort& effort) {
  const auto isOpen = [&](std::size_t line) {
    return line >= first && line < side.size() && side.isOpen(line);
  };
  if (!isOpen(at + 1) && !isOpen(at - 1)) return {at};
  Likeness rest(effort);
  rest.set(whole);
  Likeness::Share all = rest.take(side.lines[at].text);
  const auto joins = [&](std::size_t line, double least) {
    if (!isOpen(line)) return false;
    const Likeness::Share piece = rest.take(side.lines[line].text);
    if (piece.size == 0 || static_cast<double>(piece.found) < least * static_cast<double>(piece.size))
      return false;
    all = {all.found + piece.found, all.size + piece.size};
    return true;
  };
  Pieces pieces{at};
  while (joins(pieces.start + pieces.count, 0.5)) ++pieces.count;
  // A piece above takes over what the line hides, so it needs more proof.
  while (joins(pieces.start - 1, 0.7)) pieces = {pieces.start - 1, pieces.count + 1};
  return 3 * all.found >= all.size + rest.size() ? pieces : Pieces{at};
}

}  // namespace

LineMatch finishMatch(Board& board) {
  Side& old = board.old;
  const Side& now = board.now;
  LineMatch match;
  match.origins.resize(now.size());
  for (std::size_t k = 0, firstOpen = 0; k < now.size(); k = std::max(k + 1, firstOpen)) {
    if (now.isOpen(k)) continue;
    const std::uint32_t i = now.partners[k];
    if (now.lines[k].origin || old.lines[i].text == now.lines[k].text) {
      match.origins[k] = i;
      continue;
    }
    const Pieces into = piecesOf(old.lines[i].text, now, k, firstOpen, board.effort);
    const Pieces from = piecesOf(now.lines[k].text, old, i, 0, board.effort);
    match.rewrites.push_back({from.start, from.count, into.start, into.count});
    match.origins[into.start] = static_cast<std::uint32_t>(from.start);
    std::fill_n(old.partners.begin() + static_cast<std::ptrdiff_t>(from.start), from.count, k);
    firstOpen = into.start + into.count;
  }
  return match;
}

}  // namespace relicfs::matching
