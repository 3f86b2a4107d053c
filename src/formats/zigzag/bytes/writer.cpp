#include "writer.h"

#include <algorithm>
#include <utility>

namespace relicfs::zigzag {
namespace {

// Adds the records that give one side of a cell its present value. A connect also sets the facing side of the
// neighbour, so where the link is one-sided that side is put right again.
void appendLink(const Space& space, Place place, std::string& records) {
  // Records made every one-sided link, so such a chain ends; the bound is for safety alone.
  for (Cell steps = 0; steps < greatestId; ++steps) {
    const std::string id = space.names.id(place.cell);
    const bool forward = isPositive(place.slot);
    const Cell neighbour = space.get(place.slot, place.cell);
    if (neighbour == noCell)
      return appendRecord(records, {forward ? Tag::cutPositive : Tag::cutNegative, id});
    const std::string other = space.names.id(neighbour);
    appendRecord(records, {Tag::connect, forward ? id : other, forward ? other : id});
    if (space.get(facing(place.slot), neighbour) == place.cell) return;
    place = {facing(place.slot), neighbour};
  }
}

// Whether the record for the neighbour's positive side sets this place too.
bool followsFromNeighbour(const Space& space, Place place) {
  const Cell neighbour = space.get(place.slot, place.cell);
  return !isPositive(place.slot) && space.get(facing(place.slot), neighbour) == place.cell &&
         space.unsaved.find({facing(place.slot), neighbour});
}

// The records for what is unsaved.
struct Difference {
  std::map<Dim, std::string> links;
  std::string contents;
  std::vector<Place> places;
};

Difference differenceOf(const Space& space) {
  Difference difference;
  space.unsaved.forEach([&](Place place, std::uint32_t saved) {
    if (place.slot == contentSlot) {
      const Content content = space.get(contentSlot, place.cell);
      if (space.sameContent(content, saved)) return;
      const Record record = space.record(content);
      appendRecord(difference.contents, {record.tag, space.names.id(place.cell), record.value});
    } else if (!followsFromNeighbour(space, place)) {
      appendLink(space, place, difference.links[dimOf(place.slot)]);
    }
    difference.places.push_back(place);
  });
  for (Dim dim = 0; dim < space.dimensions.count(); ++dim) {
    if (space.dimensions[dim].isListed && !space.dimensions[dim].hasFile) difference.links.try_emplace(dim);
  }
  return difference;
}

// Appends a run to a stream, and notes it in the save. A stream without records gets only its header.
FileChange appendRun(Save& save, std::optional<Dim> dim, std::string_view fileName, bool hasFile,
                     const std::string& records) {
  std::string bytes = hasFile ? "" : streamHeader(dim ? StreamKind::dimension : StreamKind::content);
  if (!records.empty()) bytes += makeRun(save.stamp, records);
  const Piece piece = makePiece(std::move(bytes));
  if (!records.empty())
    save.runs.push_back({dim, {piece.blob, piece.length - records.size(), records.size()}});
  return {.path = std::string(fileName), .content = {piece}, .append = true};
}

}  // namespace

Appended appendSave(Space& space, Time now, bool anyway) {
  Difference difference = differenceOf(space);
  space.unsaved.clear();
  const Cell usedIds = space.saves.empty() ? homeCell + 1 : space.saves.back().nextFree;
  if (!anyway && difference.places.empty() && difference.links.empty() && space.nextFree <= usedIds)
    return {};

  const bool hasContentFile = space.contentFile() || !space.saves.empty();
  if (space.finishedSaves() == space.saves.size()) space.saves.push_back({space.nextStamp().value()});
  const auto time = std::chrono::floor<std::chrono::milliseconds>(now);
  Save& save = space.saves.back();
  save.isFinished = true;
  save.time = time;
  save.nextFree = std::max(space.nextFree, usedIds);
  for (const Place& place : difference.places) {
    space.lastSaves.set(place.cell, space.finishedSaves());
    if (place.cell < firstForeign) save.nextFree = std::max(save.nextFree, place.cell + 1);
  }

  SavePlan plan;
  for (const auto& [dim, records] : difference.links) {
    Dimension& dimension = space.dimensions[dim];
    plan.push_back(appendRun(save, dim, dimension.fileName, std::exchange(dimension.hasFile, true), records));
    if (!dimension.firstUse && !records.empty()) dimension.firstUse = space.finishedSaves() - 1;
  }
  if (std::exchange(space.storedNextFree, save.nextFree) != save.nextFree) {
    appendRecord(difference.contents, {Tag::text, nextFreeKey, std::to_string(save.nextFree)});
  }
  appendRecord(difference.contents,
               {Tag::text, saveTimeKey, std::to_string(time.time_since_epoch().count())});
  plan.push_back(appendRun(save, std::nullopt, contentFileName, hasContentFile, difference.contents));
  return {std::move(plan), std::move(difference.places)};
}

SavePlan filesOfNewSpace(Space& space, Time now) {
  SavePlan plan;
  for (const NamedScroll& named : space.scrolls()) {
    plan.push_back({.path = std::string(scrollPrefix) + named.key,
                    .content = {makePiece(std::string(named.scroll.file().bytes()))}});
  }
  for (FileChange& change : appendSave(space, now).plan) {
    change.append = false;
    plan.push_back(std::move(change));
  }
  return plan;
}

}  // namespace relicfs::zigzag
