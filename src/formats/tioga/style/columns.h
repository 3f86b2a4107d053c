// Finds the columns of lines with tabs. Authors typed tabs and spaces until a table looked right in Cedar's
// fonts and with its style's stops, and a browser has neither. So the lines of a table are taken together:
// the fullest ones give the columns, and a cell of any other goes to the column nearest to where Cedar drew
// it.
#pragma once

#include <span>
#include <string_view>

#include "values.h"

namespace relicfs::tioga::style {

// Where a text is in its node.
struct Cell {
  std::size_t start = 0;
  std::size_t end = 0;
  std::size_t column = 0;
  // About where Cedar drew it, in points.
  double position = 0;
};

// One line. It has at least one cell, and only the first can be empty.
struct Row {
  // Which of the texts it is in.
  std::size_t text = 0;
  std::vector<Cell> cells;
};

struct Columns {
  std::vector<Row> rows;
  // Where each column starts, in points.
  std::vector<double> positions;
  // Whether the document gave the stops. Otherwise the positions are only a guess.
  bool areSet = false;
};

// A text has one byte for each character. In code, only tabs part cells.
struct TabbedText {
  std::string_view text;
  const Values* values;
};

// Whether a tab stands between two pieces of text on one line, other than after the mark of a list's item or
// in the middle of prose.
bool hasColumns(std::string_view text, const Values* values, bool isCode);
Columns findColumns(std::span<const TabbedText> texts, bool isCode);

}  // namespace relicfs::tioga::style
