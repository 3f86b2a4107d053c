#include "timestamps.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "bytes/encoding.h"
#include "bytes/writer.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::zigzag {
namespace {

// One cell of one of two spaces, or none.
struct ComparedCell {
  std::optional<std::string> text() const {
    const Content content = cell == noCell ? 0 : state.get(contentSlot, cell);
    if (!state.space.hasText(content)) return std::nullopt;
    return '"' + escaped(state.space.textOf(content)) + '"';
  }

  std::optional<std::string> span() const {
    const Record record = state.space.record(cell == noCell ? 0 : state.get(contentSlot, cell));
    return record.tag == Tag::span ? std::optional(escaped(showStored(record.value))) : std::nullopt;
  }

  Cell neighbour(std::optional<Slot> side) const {
    return cell == noCell || !side ? noCell : state.get(*side, cell);
  }

  std::optional<std::string> nameOf(Cell other) const {
    return other == noCell ? std::nullopt : std::optional(state.space.names.idName(other));
  }

  const State& state;
  Cell cell;
};

// A side's name, and its slots in the two spaces.
struct ComparedSide {
  std::string name;
  std::optional<Slot> before;
  std::optional<Slot> after;
};

std::vector<ComparedSide> sidesOfBoth(const Dimensions& before, const Dimensions& after) {
  std::set<std::string> names;
  for (const Dimensions* dimensions : {&before, &after}) {
    for (const auto& entry : dimensions->byName()) names.insert({entry.first + '+', entry.first + '-'});
  }
  std::vector<ComparedSide> sides;
  sides.reserve(names.size());
  for (const std::string& name : names) sides.push_back({name, before.findSide(name), after.findSide(name)});
  return sides;
}

void compareCell(const ComparedCell& before, const ComparedCell& after,
                 const std::vector<ComparedSide>& sides, const DifferenceVisitor& visit) {
  const auto note = [&](std::string_view what, std::optional<std::string> old,
                        std::optional<std::string> fresh) {
    if (old == fresh) return;
    const ComparedCell& named = after.cell != noCell ? after : before;
    visit({fmt::format("cells/{}/{}", named.state.space.names.idName(named.cell), what), std::move(old),
           std::move(fresh)});
  };
  note("text", before.text(), after.text());
  note("span", before.span(), after.span());
  for (const ComparedSide& side : sides) {
    const Cell old = before.neighbour(side.before);
    const Cell fresh = after.neighbour(side.after);
    if (old != fresh || old >= firstForeign) note(side.name, before.nameOf(old), after.nameOf(fresh));
  }
}

}  // namespace

std::vector<Timestamp> listTimestamps(const Model& model) {
  std::vector<Timestamp> stamps;
  stamps.reserve(model.space.saves.size());
  for (const Save& save : model.space.saves)
    stamps.push_back({save.stamp, save.time, fmt::format("{}/{}", pastsName, save.stamp)});
  return stamps;
}

std::pair<std::uint64_t, std::uint64_t> countRows(Model& model, Version version) {
  std::vector<Cell> cells;
  for (const SavedRun& run : model.space.saves[version].runs) {
    forEachSetting(model.space, run, [&](Place place, Cell /*neighbour*/, const Record&, std::uint64_t) {
      if (!isPositive(place.slot)) return;
      const std::uint32_t now = model.history.get(place.slot, place.cell, version).value;
      const std::uint32_t old =
          version == 0 ? 0 : model.history.get(place.slot, place.cell, version - 1).value;
      if (place.slot == contentSlot ? !model.space.sameContent(old, now) : old != now)
        cells.push_back(place.cell);
    });
  }
  std::ranges::sort(cells);
  cells.erase(std::ranges::unique(cells).begin(), cells.end());
  const auto rowsAfter = [&](Version save) -> std::uint64_t {
    return std::ranges::count_if(cells, [&](Cell cell) { return !model.history.isBlank(cell, save); });
  };
  return {rowsAfter(version), version == 0 ? 0 : rowsAfter(version - 1)};
}

SavePlan goBackTo(Model& model, Version version, Time now) {
  Space& space = model.space;
  // An abandoned save would become part of this one, and the state that it left would be lost.
  const bool finishes = space.finishedSaves() != space.saves.size() && version + 1 != space.saves.size();
  SavePlan plan = finishes ? appendSave(space, now, true).plan : SavePlan();
  if (!space.nextStamp()) throw Refused("the space has used its last timestamp");
  for (Version later = version + 1; later < space.saves.size(); ++later) {
    for (const SavedRun& run : space.saves[later].runs) {
      forEachSetting(space, run, [&](Place place, Cell /*neighbour*/, const Record&, std::uint64_t) {
        const std::uint32_t then = model.history.get(place.slot, place.cell, version).value;
        if (then != space.get(place.slot, place.cell)) space.set(place.slot, place.cell, then);
      });
    }
  }
  std::ranges::move(appendSave(space, now).plan, std::back_inserter(plan));
  return plan;
}

void compareCells(const State& before, const State& after, const DifferenceVisitor& visit) {
  const std::vector<ComparedSide> sides = sidesOfBoth(before.space.dimensions, after.space.dimensions);
  const std::vector<Cell> old = before.listedCells();
  const std::vector<Cell> fresh = after.listedCells();
  // Both lists have the numbers first, and then the other ids by their bytes.
  const auto keyOf = [](const State& state, Cell cell) {
    return std::pair(std::min(cell, firstForeign), cell < firstForeign ? "" : state.space.names.id(cell));
  };
  for (auto a = old.begin(), b = fresh.begin(); a != old.end() || b != fresh.end();) {
    const bool takesOld = a != old.end() && (b == fresh.end() || keyOf(before, *a) <= keyOf(after, *b));
    const bool takesNew = b != fresh.end() && (a == old.end() || keyOf(after, *b) <= keyOf(before, *a));
    compareCell({before, takesOld ? *a++ : noCell}, {after, takesNew ? *b++ : noCell}, sides, visit);
  }
}

}  // namespace relicfs::zigzag
