// Finds the cells that a table or a parameter list shows, and renders them. The cost follows the size of the
// table, not that of the space.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "../state.h"

namespace relicfs::zigzag {

// The names of the dimensions along which a table goes. The space need not have them yet.
struct Axes {
  std::string across;
  std::string down;
};

// The first cell of each row of the original's row view.
std::vector<Cell> rowStarts(const State& state, const Axes& axes, Cell corner);
// The cells of the inherited parameter list that starts at a cell, each of which starts a row on d.1.
std::vector<Cell> parametersFrom(const State& state, Cell start);
// Throws EFBIG past the limit.
std::string showRows(const State& state, const std::vector<Cell>& starts, std::string_view across);

// The cells with a positive neighbour on both dimensions and a negative one on neither, in order.
std::vector<Cell> cornersOf(const State& state, const Axes& axes);

}  // namespace relicfs::zigzag
