// Finds the head of a cell's rank, and the versions through which it stays the head.
#pragma once

#include <functional>
#include <limits>
#include <unordered_map>

#include "space.h"

namespace relicfs::zigzag {

// The versions through which something stays as it is: from `since` up to, not including, `until`.
struct Period {
  static constexpr Version never = std::numeric_limits<Version>::max();

  Version since = 0;
  Version until = never;

  // Narrows it to the versions that are in both.
  void narrow(const Period& other) {
    since = std::max(since, other.since);
    until = std::min(until, other.until);
  }
};

// The value of a slot, or a cell that follows from several, and a period in which it does not change.
struct Dated {
  std::uint32_t value = 0;
  Period period;
};

// The one of two cells that would head a ring: the greater id, as a string.
Cell ringHeadOf(const CellNames& names, Cell a, Cell b);

// Finds the heads of one dimension's ranks, at one moment. It walks each link once.
class Heads {
 public:
  // The cell at the negative end; where the way leads in a circle, the greatest id on it. `previous` gives a
  // cell's negative neighbour.
  Dated find(Cell cell, const CellNames& names, const std::function<Dated(Cell)>& previous);
  std::size_t size() const { return known_.size(); }

 private:
  struct Known {
    // No cell while the walk is under way.
    Dated head;
    bool circles = false;
  };

  std::unordered_map<Cell, Known> known_;
};

}  // namespace relicfs::zigzag
