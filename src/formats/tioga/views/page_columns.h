// Sets lines with tabs so that they keep their columns in any font: prose as a table, and code by giving
// each tab its own stop. The tabs and line ends stay in the page's text.
#pragma once

#include "../style/columns.h"
#include "page_text.h"

namespace relicfs::tioga {

// It takes the nodes of one table in order.
class PageColumns {
 public:
  PageColumns(style::Columns columns, std::size_t nodeCount, bool isCode);

  bool isAtStart() const { return node_ == 0; }
  bool isDone() const { return node_ == nodeCount_; }

  // The next node's lines as rows of a table. `length` is that of its text.
  void addRows(Html& html, PageText& text, std::size_t length);
  // The next line of code, up to `end`.
  void addLine(Html& html, PageText& text, std::string_view bytes, std::size_t end);

 private:
  void addCell(Html& html, PageText& text, const style::Row& row, std::size_t cell);
  void advance();

  style::Columns columns_;
  std::size_t nodeCount_;
  // How many columns have a cell.
  std::size_t count_ = 0;
  // In code, the character at which each column starts.
  std::vector<std::size_t> starts_;
  std::size_t node_ = 0;
  std::size_t row_ = 0;
};

}  // namespace relicfs::tioga
