// Finds the slots of the inode table by a hash, in eight bytes each and without a heap block for any. Several
// slots may have one hash.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace relicfs {

class SlotIndex {
 public:
  // Slot 0 is none.
  void add(std::uint32_t hash, std::uint32_t slot) {
    if (4 * ++count_ > 3 * cells_.size()) {
      for (const Cell& cell : std::exchange(cells_, std::vector<Cell>(2 * cells_.size()))) {
        if (cell.slot != 0) put(cell);
      }
    }
    put({hash, slot});
  }

  // It must be there.
  void remove(std::uint32_t hash, std::uint32_t slot) {
    std::size_t hole = wrap(hash);
    while (cells_[hole].slot != slot) hole = wrap(hole + 1);
    // Those that were pushed past the hole move up, so that no search stops short.
    for (std::size_t at = wrap(hole + 1); cells_[at].slot != 0; at = wrap(at + 1)) {
      if (wrap(at - cells_[at].hash) >= wrap(at - hole)) cells_[std::exchange(hole, at)] = cells_[at];
    }
    cells_[hole] = {};
    --count_;
  }

  // The first slot with that hash that `accept` takes, or 0.
  template <typename Accept>
  std::uint32_t find(std::uint32_t hash, Accept accept) const {
    for (std::size_t at = wrap(hash); cells_[at].slot != 0; at = wrap(at + 1)) {
      if (cells_[at].hash == hash && accept(cells_[at].slot)) return cells_[at].slot;
    }
    return 0;
  }

 private:
  struct Cell {
    std::uint32_t hash = 0;
    std::uint32_t slot = 0;
  };

  std::size_t wrap(std::size_t at) const { return at & (cells_.size() - 1); }

  void put(Cell cell) {
    std::size_t at = wrap(cell.hash);
    while (cells_[at].slot != 0) at = wrap(at + 1);
    cells_[at] = cell;
  }

  std::vector<Cell> cells_ = std::vector<Cell>(16);
  std::size_t count_ = 0;
};

}  // namespace relicfs
