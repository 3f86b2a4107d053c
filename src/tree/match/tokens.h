// Pairs the equal tokens of two sequences.
#pragma once

#include <span>

#include "numbering.h"

namespace relicfs::matching {

using Tokens = std::span<const std::uint32_t>;

// A place in the old sequence and one in the new.
struct Pair {
  std::uint32_t old;
  std::uint32_t now;
};

using Pairs = std::vector<Pair>;

// Pairs that keep their order, and as many as can be found. Throws Refused.
Pairs commonTokens(Tokens before, Tokens after);

// The most pairs that keep their order. The cost is the product of the lengths, over 64.
Pairs longestCommonTokens(Tokens before, Tokens after);

// The starts of the runs of `length` tokens that stand once on each side, in the old order. No run holds
// `none`. Only one run in `sampling` is looked at, and the same ones on both sides.
Pairs uniqueRuns(Tokens before, Tokens after, std::size_t length, std::uint32_t sampling = 1);

}  // namespace relicfs::matching
