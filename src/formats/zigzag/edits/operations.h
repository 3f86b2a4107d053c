// Carries out ZigZag's operations on cells. Each throws Refused if it cannot be done.
#pragma once

#include <string_view>

#include "edit.h"

namespace relicfs::zigzag {

// Gives a cell a neighbour on one side, in place of any that it has. The neighbour's facing side must be
// free.
void setNeighbour(Edit& edit, Slot side, Cell cell, Cell neighbour);

// Points the cursor of a cell at another, or makes the cell a cursor. Other cursors stay where they are.
void moveCursor(Edit& edit, Cell cell, Cell accursed);

// Empties a cell's own text, moves the cursors on it to a neighbour or home, and joins its neighbours on
// every dimension. It is no longer found.
void deleteCell(Edit& edit, Cell cell);

// Gives a new space the cell without which GZigZag takes it for one with the cursors of its first version.
void addSpaceVersion(Edit& edit);

// The span that a saved file means. It must lie within a scroll of the space.
Span parseSpanFile(const Space& space, std::string_view bytes);
// Throws Refused if no file that starts like this holds such a span.
void screenSpanFile(const Space& space, std::string_view start);
void setSpan(Edit& edit, Cell cell, const Span& span);

}  // namespace relicfs::zigzag
