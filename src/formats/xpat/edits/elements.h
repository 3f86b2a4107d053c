// Keeps the regions of tagged elements on whole elements when passages move. Where a text repeats, its lines
// alone do not say which of the equal ones has moved with which.
#pragma once

#include "followers.h"
#include "relocation.h"

namespace relicfs::xpat {

// Mends each region that was a whole element, and that the moves have left on anything else.
void fitToElements(const Database& database, const Stretch& stretch, const Relocation& relocation,
                   std::vector<Follower>& followers);

}  // namespace relicfs::xpat
