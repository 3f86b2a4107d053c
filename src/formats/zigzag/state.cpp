#include "state.h"

#include <algorithm>

namespace relicfs::zigzag {

Cell State::mutual(Slot side, Cell cell) const {
  const Cell neighbour = get(side, cell);
  return neighbour != noCell && get(facing(side), neighbour) == cell ? neighbour : noCell;
}

bool State::isOnRank(Dim dim, Cell cell) const {
  return mutual(positive(dim), cell) != noCell || mutual(negative(dim), cell) != noCell;
}

Cell State::headOf(Dim dim, Cell cell) const {
  if (version) return history.headOf(dim, cell, *version).value;
  if (space.get(negative(dim), cell) == noCell) return cell;
  auto& [heads, revision] = heads_[dim];
  if (revision != space.revision(dim)) heads = {};
  revision = space.revision(dim);
  return heads.find(cell, space.names, [&](Cell from) { return Dated{space.get(negative(dim), from)}; })
      .value;
}

Cell State::accursedBy(Cell cell) const {
  return get(negative(cursorDim), headOf(cursorListDim, cursorOf(cell)));
}

bool State::hasMasterRing(const OldValues& instead) const {
  const auto at = [&](Slot side, Cell cell) { return instead.find({side, cell}).value_or(get(side, cell)); };
  for (Cell cell = homeCell;;) {
    const Cell next = at(positive(masterDim), cell);
    if (next == noCell || at(negative(masterDim), next) != cell) return false;
    if (next == homeCell) return true;
    cell = next;
  }
}

bool State::lists(Dim dim) const {
  const Dimension& dimension = space.dimensions[dim];
  return version ? dimension.firstUse && *dimension.firstUse <= *version : dimension.isListed;
}

bool State::exists(Cell cell) const {
  if (cell == noCell || deleted.contains(cell)) return false;
  if (version) return history.birthOf(cell) <= *version;
  return cell >= firstForeign || cell < space.nextFree || space.birthOf(cell) < space.saves.size() ||
         !isBlank(cell);
}

bool State::isBlank(Cell cell) const {
  if (version) return history.isBlank(cell, *version);
  if (space.hasText(space.get(contentSlot, cell))) return false;
  for (Slot side = positive(0); side < positive(space.dimensions.count()); ++side) {
    if (space.get(side, cell) != noCell) return false;
  }
  return true;
}

std::vector<Cell> State::listedCells() const {
  std::vector<Cell> cells{homeCell};
  // Every cell that holds anything has been saved, or is about to be.
  space.lastSaves.forEach([&](Cell cell, std::uint32_t) {
    if (cell != homeCell && !isBlank(cell)) cells.push_back(cell);
  });
  if (!version) {
    for (const auto& given : space.names.given()) cells.push_back(given.first);
    space.unsaved.forEach([&](Place place, std::uint32_t) {
      if (!isBlank(place.cell)) cells.push_back(place.cell);
    });
  }
  const auto precedes = [&](Cell a, Cell b) { return space.names.precedes(a, b); };
  if (!std::ranges::is_sorted(cells, precedes)) std::ranges::sort(cells, precedes);
  cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
  return cells;
}

bool State::listsCell(Cell cell) const {
  return cell == homeCell || !isBlank(cell) || (!version && space.names.given().contains(cell));
}

std::vector<Cell> State::cellsFrom(std::optional<Dim> dim, Cell first) const {
  std::vector<Cell> cells{first};
  if (!dim) return cells;
  for (Cell cell = first; (cell = mutual(positive(*dim), cell)) != noCell && cell != first;)
    cells.push_back(cell);
  return cells;
}

std::vector<Cell> State::cellsWith(Slot slot) const {
  std::vector<Cell> cells;
  (version ? space.lastSaves : space.table(slot)).forEach([&](Cell cell, std::uint32_t) {
    if (get(slot, cell) != 0) cells.push_back(cell);
  });
  std::ranges::sort(cells);
  return cells;
}

Cell State::cellNamed(std::string_view name) const {
  if (const Cell given = version ? noCell : space.names.byGivenName(name)) return given;
  const Cell cell = space.names.byIdName(name);
  return exists(cell) && nameOf(cell) == name ? cell : noCell;
}

std::optional<Time> State::modified(Cell cell) const {
  if (version) return timeOf(std::max(history.birthOf(cell), history.steadyAround(cell, *version).since));
  const Version afterLast = space.lastSaves.get(cell);
  return timeOf(afterLast == 0 ? space.birthOf(cell) : afterLast - 1);
}

std::optional<Time> State::textModified(Cell cell) const {
  if (version) {
    return timeOf(std::max(history.birthOf(cell), history.get(contentSlot, cell, *version).period.since));
  }
  const Content content = space.get(contentSlot, cell);
  // A text that is edited now keeps the date of its edit: editors object when a later save moves it.
  const auto written = content == 0 ? space.birthOf(cell) : space.versionOf(content);
  return written ? timeOf(*written) : std::nullopt;
}

std::optional<Time> State::timeOf(Version save) const {
  return save < space.saves.size() ? space.saves[save].time : std::nullopt;
}

}  // namespace relicfs::zigzag
