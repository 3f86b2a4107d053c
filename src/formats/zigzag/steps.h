// Finds where a cell's links through time lead.
#pragma once

#include <optional>

#include "history.h"

namespace relicfs::zigzag {

// Where a step through time leads.
struct Stop {
  Version version = 0;
  // Whether the cell is still the same in the present, which then stands for it.
  bool isPresent = false;
};

// The neighbour of a cell, as it was after save `from`, on a dimension that leads through time. A step that
// skips lands on the first save with the other text, or the other text or links.
std::optional<Stop> takeStep(Space& space, History& history, Cell cell, Version from, Step step,
                             bool forward);

}  // namespace relicfs::zigzag
