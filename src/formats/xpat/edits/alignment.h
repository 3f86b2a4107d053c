// Finds the difference of two texts that does the least harm to the regions in them.
#pragma once

#include <string_view>
#include <vector>

#include "../spans.h"
#include "relicfs/tree/match/diff.h"

namespace relicfs::xpat {

// The difference of two texts. Where the same change could be read as made in several places, as when one of
// many tagged paragraphs is deleted, it takes the reading that cuts the fewest regions. `regions` are those
// that have an end in the old text; they count from `origin` bytes before it.
Hunks alignTexts(std::string_view before, std::string_view after, const std::vector<Span>& regions,
                 std::uint64_t origin);

}  // namespace relicfs::xpat
