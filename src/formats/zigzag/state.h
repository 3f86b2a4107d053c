// Answers questions about the cells at one moment, such as whose text a clone shows or where a cursor points.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <unordered_set>
#include <vector>

#include "history.h"
#include "node_ids.h"
#include "space.h"

namespace relicfs::zigzag {

// The cells and links of a space at one moment, and what follows from them.
class State {
 public:
  // The state after a save, or without one the present.
  State(Space& ofSpace, History& itsHistory, std::optional<Version> after)
      : space(ofSpace), history(itsHistory), version(after) {}

  bool isPast() const { return version.has_value(); }
  NodeId id(Role role, std::uint64_t index = 0, std::uint32_t part = 0) const {
    return nodeId(role, index, part, version ? *version + 1 : 0);
  }

  std::uint32_t get(Slot slot, Cell cell) const {
    return version ? history.get(slot, cell, *version).value : space.get(slot, cell);
  }
  // The neighbour on that side if it links back, so that the two are on one rank.
  Cell mutual(Slot side, Cell cell) const;
  bool isOnRank(Dim dim, Cell cell) const;
  Cell headOf(Dim dim, Cell cell) const;

  // The cell whose content this one shows.
  Cell originalOf(Cell cell) const { return headOf(cloneDim, cell); }
  Content shownBy(Cell cell) const { return get(contentSlot, originalOf(cell)); }
  std::string textOf(Cell cell) const { return space.textOf(shownBy(cell)); }
  // The cursor that a cell is, or is the cargo of.
  Cell cursorOf(Cell cell) const { return headOf(cursorCargoDim, cell); }
  // The cell that this one points at, if any.
  Cell accursedBy(Cell cell) const;

  // Whether home's rank on d.masterdim is a ring, or would be with these values in their slots.
  bool hasMasterRing(const OldValues& instead = {}) const;

  // Whether a dimension has a folder: in the past, if it had ever had a link by then.
  bool lists(Dim dim) const;
  bool exists(Cell cell) const;
  // Whether it has neither text nor link.
  bool isBlank(Cell cell) const;
  // Home, the cells that the user named, and those that are not blank, in order.
  std::vector<Cell> listedCells() const;
  bool listsCell(Cell cell) const;
  // The cells from one on in the positive direction, to the rank's end or once round it.
  std::vector<Cell> cellsFrom(std::optional<Dim> dim, Cell first) const;
  // The cells whose slot is set, in order.
  std::vector<Cell> cellsWith(Slot slot) const;

  std::string nameOf(Cell cell) const { return version ? space.names.idName(cell) : space.names.name(cell); }
  // The existing cell of that name, or `noCell`.
  Cell cellNamed(std::string_view name) const;
  // When it last changed, if that is known.
  std::optional<Time> modified(Cell cell) const;
  std::optional<Time> textModified(Cell cell) const;

  Space& space;
  History& history;
  const std::optional<Version> version;
  // The cells that were deleted since opening. Their ids are still theirs, but they are not found.
  std::unordered_set<Cell> deleted;

 private:
  std::optional<Time> timeOf(Version save) const;

  // For the present: each dimension's heads, and the revision at which they were found.
  mutable std::map<Dim, std::pair<Heads, std::uint64_t>> heads_;
};

}  // namespace relicfs::zigzag
