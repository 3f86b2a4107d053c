// Converts between a cell's number, its id in the streams and its name in the tree.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "relicfs/store/bytes.h"
#include "relicfs/tree/names/names.h"

namespace relicfs::zigzag {

// A cell's id if that is a plain number. Any other id, such as `7@elsewhere`, is counted from `firstForeign`.
using Cell = std::uint32_t;

constexpr Cell noCell = 0;
constexpr Cell homeCell = 1;
constexpr Cell greatestId = 100'000'000;
constexpr Cell firstForeign = Cell{1} << 31;

// The value of four to eight digits, or 0 if there is anything else among them. Opening a space is mostly
// this, so it takes them all at once, each in its byte of one word.
inline Cell valueOfDigits(std::string_view digits) {
  constexpr std::uint64_t ones = 0x0101010101010101;
  const auto fourAt = [&](std::size_t at) -> std::uint64_t {
    return loadNumber(digits.data() + at, ByteOrder::little) ^ 0x30303030U;
  };
  std::uint64_t word = fourAt(0) << 8 * (8 - digits.size()) | fourAt(digits.size() - 4) << 32;
  if (((word | (word + 6 * ones)) & 0xF0 * ones) != 0) return 0;
  word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FF;
  word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFF;
  return static_cast<Cell>(word * 10'000 + (word >> 32));
}

// plainCell, a digit at a time.
Cell plainCellOfAnyLength(std::string_view id);

// The cell that an id stands for if it is a number without padding, up to `greatestId`; else `noCell`.
inline Cell plainCell(std::string_view id) {
  return id.size() >= 4 && id.size() <= 8 && id[0] != '0' ? valueOfDigits(id) : plainCellOfAnyLength(id);
}

// The value of an id that is all digits. Throws Damaged if it is above `most`.
Cell numberIn(std::string_view id, Cell most = greatestId);

// What cells are called: by their ids in the streams, and by their names in the tree.
class CellNames {
 public:
  // The cell of an id that plainCell does not take. Throws Damaged past the limit on such ids.
  Cell foreignCell(std::string_view id);
  std::size_t foreignCount() const { return foreign_.size(); }

  // The order of listings, which is the same in every mount: numbers first, then the other ids by their
  // bytes.
  bool precedes(Cell a, Cell b) const {
    if (a < firstForeign || b < firstForeign) return a < b;
    return foreign_[a - firstForeign].id < foreign_[b - firstForeign].id;
  }

  // The id as a stream holds it.
  std::string id(Cell cell) const;
  // The id as a file's name.
  std::string idName(Cell cell) const;
  // The cell whose idName this is, whether it exists or not; else `noCell`.
  Cell byIdName(std::string_view name) const;

  // The name that the user gave the cell, or else its idName.
  std::string name(Cell cell) const;
  // The cell to which the user gave this name, or `noCell`.
  Cell byGivenName(std::string_view name) const;
  const std::unordered_map<Cell, std::string>& given() const { return given_; }
  // Replaces the name given to a cell; an empty one is none.
  void give(Cell cell, const std::string& name);

 private:
  struct Foreign {
    std::string id;
    std::string name;
  };

  std::vector<Foreign> foreign_;
  std::unordered_map<std::string, Cell> foreignById_;
  std::unordered_map<std::string, Cell> foreignByName_;
  KeyNamer namer_;
  std::unordered_map<Cell, std::string> given_;
  std::unordered_map<std::string, Cell> byGivenName_;
};

}  // namespace relicfs::zigzag
