#include "board.h"

#include "relicfs/store/bytes.h"

namespace relicfs::matching {
namespace {

std::uint64_t bytesIn(std::span<const MatchLine> lines) {
  std::uint64_t size = 0;
  for (const MatchLine& line : lines) size += line.text.size() + 1;
  return size;
}

}  // namespace

Board::Board(std::span<const MatchLine> before, std::span<const MatchLine> after)
    : old{before}, now{after}, isLoose(after.size()), effort(bytesIn(before) + bytesIn(after)) {
  Numbering numbers;
  numbers.restart(before.size());
  for (Side* side : {&old, &now}) {
    side->partners.assign(side->size(), none);
    side->texts.reserve(side->size());
    for (const MatchLine& line : side->lines) {
      const std::uint32_t text = side->texts.emplace_back(numbers.add(fingerprintOf(line.text)));
      if (text == texts.size()) texts.push_back({line.text});
      ++(side == &old ? texts[text].oldCount : texts[text].newCount);
    }
  }
}

void Board::pair(std::size_t oldLine, std::size_t newLine) {
  if (!old.isOpen(oldLine) || !now.isOpen(newLine)) return;
  old.partners[oldLine] = static_cast<std::uint32_t>(newLine);
  now.partners[newLine] = static_cast<std::uint32_t>(oldLine);
  ++pairs_;
}

std::vector<Gap> Board::gaps() const {
  std::vector<Gap> found;
  std::vector<bool> isTaken(old.size());
  const auto isFree = [&](std::size_t line) { return old.isOpen(line) && !isTaken[line]; };
  const auto take = [&](Gap& gap, std::size_t from, std::size_t to) {
    gap.oldStart = from;
    gap.oldLength = to - from;
    for (std::size_t line = from; line < to; ++line) isTaken[line] = true;
  };
  const auto oldEndOf = [&](const Gap& gap) {
    return gap.newEnd() == now.size() ? old.size() : now.partners[gap.newEnd()];
  };
  const auto isLooseBelow = [&](const Gap& gap) {
    return gap.newEnd() != now.size() && isLoose[gap.newEnd()];
  };
  for (std::size_t first = 0, end = 0; first < now.size(); first = ++end) {
    while (end < now.size() && now.isOpen(end)) ++end;
    if (first == end) continue;
    Gap& gap = found.emplace_back(Gap{{0, 0, first, end - first}});
    const std::size_t from = first == 0 ? 0 : now.partners[first - 1] + 1;
    std::size_t to = from;
    while (to < old.size() && isFree(to)) ++to;
    const std::size_t below = oldEndOf(gap);
    gap.isClosed = to == below;
    // Between two blocks that have moved, a heading belongs to the lines below it.
    const bool leansDown = !gap.isClosed && from != to && below != 0 && below != old.size() &&
                           isFree(below - 1) && old.lines[below].bond > old.lines[from].bond;
    if (!leansDown) take(gap, from, to);
    gap.isLoose = first != 0 && isLoose[first - 1] && (!gap.isClosed || isLooseBelow(gap));
  }
  for (Gap& gap : found) {
    if (gap.oldLength != 0) continue;
    gap.isLoose = isLooseBelow(gap);
    std::size_t from = oldEndOf(gap);
    while (from > 0 && isFree(from - 1)) --from;
    take(gap, from, oldEndOf(gap));
  }
  return found;
}

}  // namespace relicfs::matching
