// Declares the steps of matching lines, in the order in which they are taken. README.md says why.
#pragma once

#include "board.h"

namespace relicfs::matching {

// For each text, the number of its family. The texts of a family are forms of one another.
using Families = std::vector<std::uint32_t>;

// Puts each text that has gone into one family with the new text that is most like it, wherever that stands.
Families findFamilies(Board& board);

// Pairs the lines within each family.
void pairFamilies(Board& board, const Families& families);

// Pairs the lines that are left by their places.
void pairByPlace(Board& board);

// Widens the changed pairs to the lines that they were split into or joined from.
LineMatch finishMatch(Board& board);

}  // namespace relicfs::matching
