#include "tables.h"

#include <algorithm>
#include <unordered_set>

#include "fields.h"

namespace relicfs::zigzag {

std::vector<Cell> rowStarts(const State& state, const Axes& axes, Cell corner) {
  return state.cellsFrom(state.space.dimensions.find(axes.down), corner);
}

std::vector<Cell> parametersFrom(const State& state, Cell start) {
  const auto down = state.space.dimensions.find("d.2");
  const auto inherit = state.space.dimensions.find("d.3");
  std::vector<Cell> parameters;
  std::unordered_set<Cell> seen;
  std::unordered_set<std::string> texts{""};
  // Where each list that has been begun goes on, the innermost last.
  for (std::vector<Cell> open{start}; !open.empty();) {
    const Cell cell = open.back();
    open.pop_back();
    if (cell == noCell || !seen.insert(cell).second) continue;
    if (texts.insert(state.textOf(cell)).second) parameters.push_back(cell);
    if (down) open.push_back(state.mutual(positive(*down), cell));
    if (inherit) open.push_back(state.headOf(*inherit, cell));
  }
  return parameters;
}

std::string showRows(const State& state, const std::vector<Cell>& starts, std::string_view across) {
  const auto dim = state.space.dimensions.find(across);
  std::string table;
  for (const Cell start : starts) {
    for (const Cell cell : state.cellsFrom(dim, start)) {
      appendField(table, state.textOf(cell));
      table += '\t';
      requireTableFits(table);
    }
    table.back() = '\n';
  }
  return table;
}

std::vector<Cell> cornersOf(const State& state, const Axes& axes) {
  const auto across = state.space.dimensions.find(axes.across);
  const auto down = state.space.dimensions.find(axes.down);
  if (!across || !down) return {};
  std::vector<Cell> corners = state.cellsWith(positive(*down));
  std::erase_if(corners, [&](Cell cell) {
    return state.get(positive(*across), cell) == noCell || state.get(negative(*across), cell) != noCell ||
           state.get(negative(*down), cell) != noCell;
  });
  std::ranges::sort(corners, [&](Cell a, Cell b) { return state.space.names.precedes(a, b); });
  return corners;
}

}  // namespace relicfs::zigzag
