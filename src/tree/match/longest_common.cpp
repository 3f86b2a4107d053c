// Finds the longest common subsequence of two short sequences with the bit-parallel method of Crochemore,
// Iliopoulos, Pinzon and Reid, and the longest ascent of one sequence.
#include <algorithm>

#include "relicfs/tree/match/diff.h"
#include "tokens.h"

namespace relicfs {

// Both sequences are read from their ends, so that the pairs can be picked from the start. Row k has a clear
// bit for each old token that lengthens what the old tail has in common with the new tail from k on.
matching::Pairs matching::longestCommonTokens(Tokens before, Tokens after) {
  const std::size_t width = (before.size() + 63) / 64;
  Numbering kinds;
  kinds.restart(before.size());
  for (const std::uint32_t token : before) kinds.add(token);
  std::vector<std::uint64_t> places(kinds.size() * width);
  for (std::size_t bit = 0; bit < before.size(); ++bit)
    places[kinds.find(before[before.size() - 1 - bit]) * width + bit / 64] |= std::uint64_t{1} << bit % 64;

  std::vector<std::uint64_t> rows((after.size() + 1) * width, UINT64_MAX);
  for (std::size_t k = after.size(); k-- > 0;) {
    const std::uint32_t kind = kinds.find(after[k]);
    bool carry = false;
    for (std::size_t i = 0; i < width; ++i) {
      const std::uint64_t last = rows[(k + 1) * width + i];
      const std::uint64_t hits = kind == none ? 0 : last & places[kind * width + i];
      const std::uint64_t sum = last + hits + (carry ? 1 : 0);
      carry = carry ? sum <= last : sum < last;
      rows[k * width + i] = sum | (last - hits);
    }
  }

  Pairs pairs;
  for (std::uint32_t i = 0, k = 0; i < before.size() && k < after.size();) {
    const std::size_t bit = before.size() - 1 - i;
    if (before[i] == after[k]) {
      pairs.push_back({i++, k++});
    } else if ((rows[k * width + bit / 64] >> bit % 64 & 1) != 0) {
      ++i;
    } else {
      ++k;
    }
  }
  return pairs;
}

std::vector<bool> longestAscent(std::span<const std::uint32_t> values) {
  // For each length, where the ascent of that length with the lowest last value ends.
  std::vector<std::uint32_t> ends;
  std::vector<std::uint32_t> previous(values.size(), matching::none);
  for (std::uint32_t i = 0; i < values.size(); ++i) {
    const auto end = ends.empty() || values[ends.back()] < values[i]
                         ? ends.end()
                         : std::ranges::lower_bound(ends, values[i], {}, [&](auto k) { return values[k]; });
    if (end != ends.begin()) previous[i] = *std::prev(end);
    if (end == ends.end()) {
      ends.push_back(i);
    } else {
      *end = i;
    }
  }
  std::vector<bool> belongs(values.size());
  for (auto i = ends.empty() ? matching::none : ends.back(); i != matching::none; i = previous[i])
    belongs[i] = true;
  return belongs;
}

}  // namespace relicfs
