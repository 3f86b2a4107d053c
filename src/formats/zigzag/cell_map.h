// Stores one number for each cell, compactly enough for spaces of millions of cells.
#pragma once

#include <cstdint>
#include <unordered_map>

#include "cells.h"
#include "relicfs/store/large_block.h"

namespace relicfs::zigzag {

// A number for each cell, 0 unless set. Low ids are in a flat array and the rest in a hash table, so that
// memory follows the size of the source and not the ids in it.
class CellMap {
 public:
  // A map for what `sourceBytes` of records can say.
  explicit CellMap(std::uint64_t sourceBytes = 0);

  // An empty map that suits the same cells.
  CellMap blankCopy() const { return CellMap(flatSize_ * bytesPerEntry); }

  std::uint32_t get(Cell cell) const { return cell < flatSize_ ? flat()[cell] : getHashed(cell); }

  void set(Cell cell, std::uint32_t number) {
    if (cell >= flatSize_) return setHashed(cell, number);
    flat()[cell] = number;
    if (cell >= flatUsed_) flatUsed_ = cell + 1;
  }

  // Calls visit(cell, number) for each number that is not 0, in no set order. It may replace the number.
  template <typename Visit>
  void forEach(Visit visit) const {
    for (Cell cell = 1; cell < flatUsed_; ++cell) {
      if (flat()[cell] != 0) visit(cell, flat()[cell]);
    }
    for (const auto& [cell, number] : rest_) visit(cell, number);
  }

  std::size_t memory() const { return sizeof(std::uint32_t) * flatUsed_ + 40 * rest_.size(); }

 private:
  // About half a record, so a dimension that links half the cells is flat.
  static constexpr std::uint64_t bytesPerEntry = 8;

  std::uint32_t* flat() const { return flat_.as<std::uint32_t>(); }
  std::uint32_t getHashed(Cell cell) const;
  void setHashed(Cell cell, std::uint32_t number);
  void flattenIfDense();

  // The size of `rest_` at which it is next looked at.
  static constexpr std::size_t firstLook = 4096;
  std::size_t nextLook_ = firstLook;
  Cell flatSize_;
  Cell flatUsed_ = 0;
  LargeBlock flat_;
  std::unordered_map<Cell, std::uint32_t> rest_;
};

}  // namespace relicfs::zigzag
