// Defines the text of a whole space: a header, and a row for each cell with its id, its own text, its
// positive neighbours and its span. It renders that text, and reads what can be known of one without the
// cells.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "../state.h"
#include "fields.h"

namespace relicfs::zigzag {

std::string showSpace(const State& state);
// The field for a cell's own span; empty if it has none.
std::string spanField(const State& state, Cell cell);

// Where a saved text has its columns. They may come in any order.
struct Columns {
  static constexpr std::size_t absent = SIZE_MAX;

  struct Links {
    std::string dimension;
    std::size_t column;
  };

  // Takes the header off a text. None if it has only blank lines. Throws Refused, with the line.
  static std::optional<Columns> read(const State& state, RowReader& reader);

  // Takes the next row that is not blank. Throws Refused if it has a field without a column.
  bool next(RowReader& reader, Row& row) const;

  Row header;
  std::size_t id = absent;
  std::size_t text = absent;
  std::size_t span = absent;
  std::vector<Links> links;
};

// The cell that an id stands for, whether it exists or not; `noCell` for a label. Throws Refused for a number
// that no cell can have.
Cell cellOfField(const CellNames& names, std::string_view id);

[[noreturn]] void refuseSecondRow(std::string_view id);
[[noreturn]] void refuseSecondLink(std::string_view id, std::string_view dimension, std::string_view holder);

// Throws Refused if no file that starts like this could be saved.
void screenSpaceText(const State& state, std::string_view start);

}  // namespace relicfs::zigzag
