// Looks for many passages at once in the text that a save has put in.
#pragma once

#include <functional>
#include <span>

#include "alignment.h"

namespace relicfs::xpat {

struct Wanted {
  std::string_view text;
  // Equal texts of one group are offered places in their order. Those of different groups may share a place.
  std::uint32_t group = 0;
};

// Offers `claim` each place where one of `wanted` stands in the new text as whole words, and reaches into one
// of the `fresh` stretches, until that one has been claimed. Throws Refused.
void searchFreshText(const Stretch& stretch, std::span<const Span> fresh, std::span<const Wanted> wanted,
                     const std::function<bool(std::size_t index, Span place)>& claim);

}  // namespace relicfs::xpat
