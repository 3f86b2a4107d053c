// Pairs the lines of one gap without crossing, so that their likenesses add up to the most.
#pragma once

#include "board.h"

namespace relicfs::matching {

// It pairs as many as it can, since a changed line is likelier than one removed and another added.
Pairs alignGap(Board& board, const Hunk& gap);

}  // namespace relicfs::matching
