// Applies a saved table to the space as one edit. Afterwards the table reads as it was saved; where clones or
// crossing ranks do not allow that, the save is refused.
#pragma once

#include <string_view>

#include "../model.h"
#include "tables.h"

namespace relicfs::zigzag {

// `old` is the table as it reads now. Throws Refused, with the line.
Undo saveTable(Model& model, const Axes& axes, Cell corner, std::string_view old, std::string_view bytes,
               Changes& changes);
// Throws Refused if no file that starts like this could be saved over the table `old`.
void screenTable(std::string_view old, std::string_view start);

}  // namespace relicfs::zigzag
