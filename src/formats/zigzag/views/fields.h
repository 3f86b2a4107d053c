// Writes and reads the rows of a table. Tabs part the fields, and a backslash marks what a field could not
// hold or a spreadsheet would compute. Reading also takes a spreadsheet's double quotes and line ends.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "relicfs/tree/model/error.h"

namespace relicfs::zigzag {

// Whether a spreadsheet would compute a text, so that its field starts with a backslash.
bool needsMark(std::string_view text);
void appendField(std::string& table, std::string_view text);
// Throws EFBIG if a table has grown too long to be saved again.
void requireTableFits(const std::string& table);

// Each write brings the whole start of a file again, so a longer one is left to be judged at its close.
constexpr std::size_t longestScreenedTable = std::size_t{1} << 18;

// The fields of a row, or the lines of a table.
using Texts = std::vector<std::string>;

struct Row {
  // The line on which it starts, from 1.
  std::size_t line = 0;
  Texts fields;

  // A short row has empty fields at its end.
  std::string_view operator[](std::size_t column) const {
    return column < fields.size() ? fields[column] : std::string_view();
  }
};

// Takes rows off a text that has been decoded.
class RowReader {
 public:
  enum class Extent : bool { whole, start };

  explicit RowReader(std::string_view text, Extent extent = Extent::whole, std::size_t firstLine = 1)
      : rest_(text), extent_(extent), line_(firstLine) {}

  // False if no whole row is left. Throws Refused, with the line.
  bool next(Row& row);

 private:
  bool takeQuoted(std::string& field);

  std::string_view rest_;
  Extent extent_;
  std::size_t line_;
};

}  // namespace relicfs::zigzag
