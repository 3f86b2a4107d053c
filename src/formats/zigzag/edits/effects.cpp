// What an edit changes besides its slots is found by looking at the cells near them, with it and without.
#include "effects.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "relicfs/tree/text/text.h"

namespace relicfs::zigzag {
namespace {

bool bearsOnText(Slot slot) { return slot == contentSlot || dimOf(slot) == cloneDim; }

bool bearsOnCursors(Slot slot) { return slot >= positive(cursorDim) && slot <= negative(cursorCargoDim); }

// What a cell's folder shows that is not in its own slots.
struct Looks {
  Cell original;
  Content shown;
  Cell accursed;
  bool isBlank;
};

struct Sight {
  std::vector<Looks> cells;
  std::map<Dim, std::set<Cell>> heads;
};

class Effects {
 public:
  Effects(Model& model, const Trace& trace, Changes& changes)
      : model_(model), view_(*model.present), state_(view_.state), trace_(trace), changes_(changes) {}

  std::vector<RankPtr> report() {
    chooseCells();
    const Sight after = look();
    const OldValues present = presentValues(model_.space, trace_.before);
    setSlots(trace_.before);
    const Sight before = look();
    setSlots(present);

    changesListing_ = model_.space.nextFree != trace_.nextFreeBefore;
    if (!trace_.before.empty()) model_.reportViews(changes_);
    trace_.before.forEach([&](Place place, std::uint32_t old) { reportLink(place, old); });
    for (std::size_t i = 0; i < cells_.size(); ++i) reportCell(cells_[i], before.cells[i], after.cells[i]);
    if (changesListing_) changes_.add(nodeId(Role::cells));
    makeUnique(reshaped_);
    for (const Cell cell : reshaped_) changes_.add(nodeId(Role::cell, cell));
    for (const auto& [dim, heads] : after.heads) {
      if (heads != before.heads.at(dim)) Ranks::reportNames(dim, changes_);
    }
    return evictRanks();
  }

 private:
  void chooseCells() {
    std::vector<Cell> texts;
    std::vector<Cell> cursors;
    const auto add = [&](Slot slot, Cell cell) {
      if (cell == noCell) return;
      (bearsOnText(slot) ? texts : bearsOnCursors(slot) ? cursors : cells_).push_back(cell);
      if (slot != contentSlot) addRankCell(dimOf(slot), cell);
    };
    trace_.before.forEach([&](Place place, std::uint32_t old) {
      add(place.slot, place.cell);
      if (place.slot == contentSlot) return;
      for (const Cell neighbour : {old, state_.get(place.slot, place.cell)}) {
        // One whose own side has changed too has its own turn.
        if (!trace_.before.find({facing(place.slot), neighbour})) add(place.slot, neighbour);
      }
    });
    for (const auto& [dim, cell] : trace_.stirred) addRankCell(dim, cell);
    model_.addRankMates(texts, {cloneDim});
    model_.addRankMates(cursors, {cursorListDim, cursorCargoDim});
    cells_.insert(cells_.end(), texts.begin(), texts.end());
    cells_.insert(cells_.end(), cursors.begin(), cursors.end());
    makeUnique(cells_);
    for (auto& rankCells : rankCells_) makeUnique(rankCells.second);
  }

  void addRankCell(Dim dim, Cell cell) {
    const RankPtr rank = view_.ranks.holding(dim, cell);
    if (std::ranges::find(trace_.through, rank) == trace_.through.end()) rankCells_[dim].push_back(cell);
  }

  static void makeUnique(std::vector<Cell>& cells) {
    std::ranges::sort(cells);
    cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
    cells.shrink_to_fit();
  }

  void setSlots(const OldValues& values) {
    values.forEach(
        [&](Place place, std::uint32_t value) { model_.space.set(place.slot, place.cell, value); });
  }

  Sight look() const {
    Sight sight;
    sight.cells.reserve(cells_.size());
    for (const Cell cell : cells_) {
      sight.cells.push_back(
          {state_.originalOf(cell), state_.shownBy(cell), state_.accursedBy(cell), state_.isBlank(cell)});
    }
    for (const auto& [dim, cells] : rankCells_) sight.heads[dim] = view_.ranks.headsAt(dim, cells);
    return sight;
  }

  // An entry that comes into being is reported along with its folder, since it may have gone a moment before.
  void reportEntry(NodeId entry, Cell cell, bool wasThere, bool isThere) {
    if (isThere) changes_.add(entry);
    if (wasThere != isThere) reshaped_.push_back(cell);
  }

  void reportLink(Place place, Cell old) {
    if (place.slot == contentSlot) return;
    reportEntry(nodeId(Role::neighbour, place.cell, place.slot), place.cell, old != noCell,
                state_.get(place.slot, place.cell) != noCell);
  }

  void reportCell(Cell cell, const Looks& was, const Looks& is) {
    if (was.isBlank != is.isBlank && cell != homeCell && !model_.space.names.given().contains(cell)) {
      changesListing_ = true;
    }
    if (was.accursed != is.accursed) {
      reportEntry(nodeId(Role::accursed, cell), cell, was.accursed != noCell, is.accursed != noCell);
    }
    if (was.original != is.original) {
      const bool isClone = is.original != cell;
      reportEntry(nodeId(isClone ? Role::textLink : Role::text, cell), cell,
                  (was.original != cell) == isClone, true);
      changes_.add(nodeId(isClone ? Role::spanLink : Role::span, cell));
    }
    if (was.shown != is.shown) reportContent(cell, was, is);
  }

  void reportContent(Cell cell, const Looks& was, const Looks& is) {
    const Space& space = model_.space;
    const bool isOwn = was.original == cell && is.original == cell;
    if (isOwn && space.textOf(was.shown) != space.textOf(is.shown)) changes_.add(nodeId(Role::text, cell));
    view_.ranks.reportText(cell, changes_);
    const std::array spans{space.spanOf(was.shown), space.spanOf(is.shown)};
    if (spans[0] == spans[1]) return;
    reportEntry(nodeId(is.original == cell ? Role::span : Role::spanLink, cell), cell, spans[0].has_value(),
                spans[1].has_value());
    view_.spanTables.reset();
    for (const std::optional<Span>& span : spans) {
      const auto scroll = span ? space.findScroll(span->scroll) : std::nullopt;
      if (scroll) changes_.add(nodeId(Role::scrollSpans, *scroll));
    }
  }

  std::vector<RankPtr> evictRanks() {
    std::vector<RankPtr> kept;
    for (const auto& [dim, cells] : rankCells_) {
      for (const Cell cell : cells) {
        const RankPtr rank = view_.ranks.holding(dim, cell);
        if (!rank) continue;
        view_.ranks.evict(rank, changes_);
        if (rank->isKept()) kept.push_back(rank);
      }
    }
    for (const RankPtr& rank : kept) view_.ranks.reread(*rank, changes_);
    return kept;
  }

  Model& model_;
  View& view_;
  const State& state_;
  const Trace& trace_;
  Changes& changes_;
  std::vector<Cell> cells_;
  // The cells in whose folders a name came or went.
  std::vector<Cell> reshaped_;
  // Whether `cells/` lists other names.
  bool changesListing_ = false;
  // The cells whose ranks were changed from outside their folders.
  std::map<Dim, std::vector<Cell>> rankCells_;
};

// This waits for the save, since `rm -r` takes a cell's links away before it comes to the cell.
void remarkOnStrandedCursors(Model& model, const std::vector<Place>& places) {
  const State& state = model.present->state;
  std::set<Cell> stranded;
  for (const auto [slot, cell] : places) {
    if (bearsOnCursors(slot) && !isPositive(slot) && state.exists(cell) && state.accursedBy(cell) == noCell)
      stranded.insert(cell);
  }
  if (stranded.empty()) return;
  model.remarks.push_back(
      fmt::format("cursors that now point at no cell: {}, such as cells/{}; a GZigZag window with such a "
                  "cursor shows only an error, until the cursor gets a link `accursed`",
                  stranded.size(), printable(state.nameOf(*stranded.begin()))));
}

}  // namespace

OldValues presentValues(const Space& space, const OldValues& slots) {
  OldValues present;
  slots.forEach(
      [&](Place place, std::uint32_t old) { present.note(place, space.get(place.slot, place.cell), old); });
  return present;
}

std::vector<RankPtr> reportEffects(Model& model, const Trace& trace, Changes& changes) {
  return Effects(model, trace, changes).report();
}

void setListed(Model& model, Dim dim, bool isListed, Changes& changes) {
  model.space.dimensions[dim].isListed = isListed;
  changes.add(nodeId(Role::dimensions));
  changes.add(nodeId(Role::outlines));
  model.reportViews(changes);
}

void reportExistence(Model& model, Changes& changes) {
  changes.add(nodeId(Role::cells));
  // A cell's last past state links to it.
  changes.addBelow(nodeId(Role::pasts));
  model.reportViews(changes);
}

void reportSave(Model& model, const std::vector<Place>& places, bool wasBegun, Changes& changes) {
  remarkOnStrandedCursors(model, places);
  std::vector<Cell> cells;
  for (const Place& place : places) {
    if (bearsOnText(place.slot)) cells.push_back(place.cell);
  }
  model.addRankMates(cells, {cloneDim});
  for (const Place& place : places) cells.push_back(place.cell);
  std::ranges::sort(cells);
  cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
  for (const Cell cell : cells) {
    changes.add(nodeId(Role::cell, cell));
    for (const Step step : {Step::cell, Step::content})
      changes.add(nodeId(Role::step, cell, stepPart(step, false)));
  }
  if (wasBegun) changes.addBelow(nodeId(Role::cells));
  for (const Cell cell : std::exchange(model.seenWithoutPast, {})) changes.add(nodeId(Role::cell, cell));
  changes.add(nodeId(Role::versions));
  // The page has a step for each timestamp.
  changes.add(nodeId(Role::page));
  changes.addBelow(nodeId(Role::pasts));
}

}  // namespace relicfs::zigzag
