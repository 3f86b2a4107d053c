#include "page_columns.h"

#include "../style/css.h"

namespace relicfs::tioga {

PageColumns::PageColumns(style::Columns columns, std::size_t nodeCount, bool isCode)
    : columns_(std::move(columns)), nodeCount_(nodeCount) {
  for (const style::Row& row : columns_.rows) count_ = std::max(count_, row.cells.back().column + 1);
  if (!isCode) return;
  // The average width of a character of Cedar's code font.
  constexpr double character = 5.5;
  std::vector<std::size_t> widths(count_);
  for (const style::Row& row : columns_.rows) {
    for (const style::Cell& cell : std::span(row.cells).first(row.cells.size() - 1))
      widths[cell.column] = std::max(widths[cell.column], cell.end - cell.start);
  }
  starts_ = {0};
  for (std::size_t column = 1; column < count_; ++column) {
    const double set = columns_.areSet ? std::clamp(columns_.positions[column] / character, 0.0, 400.0) : 0;
    starts_.push_back(std::max(starts_.back() + widths[column - 1] + 2, static_cast<std::size_t>(set)));
  }
}

void PageColumns::advance() {
  ++row_;
  node_ = row_ < columns_.rows.size() ? columns_.rows[row_].text : nodeCount_;
}

void PageColumns::addCell(Html& html, PageText& text, const style::Row& row, std::size_t cell) {
  // A line's last cell may be a whole paragraph, which wraps within its column.
  constexpr std::size_t longestKept = 48;
  const auto [start, end, column, position] = row.cells[cell];
  const bool wraps = cell + 1 == row.cells.size() && end - start > longestKept;
  html.markup(wraps ? Markup("<td class=\"long\"") : Markup("<td"));
  if (wraps && column + 1 < count_) {
    html.markup(" colspan=\"").number(static_cast<std::int64_t>(count_ - column)).markup("\"");
  } else if (columns_.areSet && column + 1 < count_) {
    const double width = columns_.positions[column + 1] - columns_.positions[column];
    style::addLength(html.markup(" style=\"--width:"), std::max(width, 0.0)).markup("\"");
  }
  text.add(html.markup(">"), start, end);
  html.markup("</td>");
}

void PageColumns::addRows(Html& html, PageText& text, std::size_t length) {
  // What parts the cells is white space, which may stand between them.
  std::size_t done = 0;
  for (const std::size_t node = node_; node_ == node; advance()) {
    const style::Row& row = columns_.rows[row_];
    html.markup("<tr>");
    std::size_t column = 0;
    for (std::size_t cell = 0; cell < row.cells.size(); ++cell, ++column) {
      text.addBlanks(html, done, row.cells[cell].start);
      for (; column < row.cells[cell].column; ++column) {
        const auto start = row.cells[cell].start;
        addCell(html, text, {.cells = {{start, start, column}}}, 0);
      }
      addCell(html, text, row, cell);
      done = row.cells[cell].end;
    }
    html.markup("</tr>");
  }
  text.addBlanks(html, done, length);
}

void PageColumns::addLine(Html& html, PageText& text, std::string_view bytes, std::size_t end) {
  const std::vector<style::Cell>& cells = columns_.rows[row_].cells;
  for (std::size_t i = 0; i + 1 < cells.size(); ++i) {
    text.add(html, cells[i].start, cells[i].end);
    // One tab goes all the way, and the other blanks take no room.
    const std::size_t tab = bytes.find('\t', cells[i].end);
    const auto addUnseen = [&](std::size_t from, std::size_t to) {
      if (from == to) return;
      text.addBlanks(html.markup("<span class=\"lead\">"), from, to);
      html.markup("</span>");
    };
    addUnseen(cells[i].end, tab);
    html.markup("<span style=\"tab-size:").number(static_cast<std::int64_t>(starts_[cells[i + 1].column]));
    html.markup("\">\t</span>");
    addUnseen(tab + 1, cells[i + 1].start);
  }
  text.add(html, cells.back().start, end);
  advance();
}

}  // namespace relicfs::tioga
