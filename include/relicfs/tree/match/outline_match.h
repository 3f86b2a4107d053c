// Matches the values of a saved outline with those that it had.
#pragma once

#include "relicfs/tree/match/line_match.h"
#include "relicfs/tree/text/outline.h"

namespace relicfs {

// Gives a floating line its old level back where that fits, since editors strip the tabs from blank lines.
LineMatch matchOutlines(const Outline& before, Outline& after);

}  // namespace relicfs
