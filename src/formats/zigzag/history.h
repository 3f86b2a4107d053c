// Answers what any cell held after any save.
#pragma once

#include <map>
#include <span>
#include <unordered_map>
#include <vector>

#include "heads.h"
#include "space.h"

namespace relicfs::zigzag {

// Every saved state of a space, from one index of the changes to each cell. The index is built when the past
// is first asked for; saving does not need it.
class History {
 public:
  // A slot got a value in a save.
  struct Change {
    Slot slot;
    Version version;
    std::uint32_t value;
  };

  explicit History(Space& space);

  // A cell's changes by slot, and within a slot in the order in which they were made.
  std::span<const Change> changesOf(Cell cell);
  // What a slot held after a save.
  Dated get(Slot slot, Cell cell, Version version);
  // A period around `version` in which nothing in the cell's own slots changed.
  Period steadyAround(Cell cell, Version version);
  // Whether the cell's own slots held the same after both saves.
  bool isSame(Cell cell, Version a, Version b);
  // Whether the cell had neither text nor link after a save.
  bool isBlank(Cell cell, Version version);
  // The first save in which a cell existed, or the number of saves.
  Version birthOf(Cell cell);
  // The head of a cell's rank after a save.
  Dated headOf(Dim dim, Cell cell, Version version);

  // Takes in the save that has just been made.
  void add(const std::vector<Place>& places);
  std::size_t memory() const;

 private:
  struct Recent {
    std::vector<Change> changes;
    // Whether the cell's changes from the index have been put before them.
    bool isComplete = false;
  };

  std::span<const Change> indexed(Cell cell);
  void buildIndex();
  // Calls visit(cell, change) for the changes in the streams as they were opened, by version.
  template <typename Visit>
  void replay(Visit visit);
  // Calls visit(slot) for each slot of the cell that has ever been set.
  template <typename Visit>
  void forEachSlot(Cell cell, Visit visit);

  Space& space_;
  // The saves at opening, and how many runs the last one had then.
  Version openedSaves_;
  std::size_t openedLastRuns_;
  bool isIndexed_ = false;
  std::vector<Change> changes_;
  // For each cell with changes, its place in `ends_`, which gives where they end; the entry before gives
  // where they start.
  CellMap rows_;
  std::vector<std::uint32_t> ends_;
  std::unordered_map<Cell, Recent> recent_;
  std::map<std::pair<Dim, Version>, Heads> heads_;
  std::size_t knownHeads_ = 0;
};

}  // namespace relicfs::zigzag
