#include "columns.h"

#include <algorithm>
#include <cmath>

#include "commands.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::tioga::style {
namespace {

constexpr std::string_view blanks = " \t";
// Whatever follows stays in the last column.
constexpr std::size_t mostColumns = 64;

// The width of a character of Times, in ems, to within a twentieth.
double widthOf(char c) {
  constexpr std::pair<std::string_view, double> classes[] = {
      {" ,.", 0.25},     {"ijlt:;/\\|'", 0.28}, {"frI!()[]-`", 0.33}, {"sJ", 0.39},
      {"acez?\"", 0.44}, {"FPS+<=>", 0.56},     {"ELTZ", 0.61},       {"BCR", 0.67},
      {"m&", 0.78},      {"%", 0.83},           {"MW@", 0.92},        {"wADGHKNOQUVXY", 0.72}};
  for (const auto& [characters, width] : classes) {
    if (characters.find(c) != std::string_view::npos) return width;
  }
  return 0.5;
}

bool setsStops(const Values* values) {
  return values != nullptr && (values->isSet(Parameter::tabStops) || !values->stops.empty());
}

// Follows Cedar's pen along one line.
class Pen {
 public:
  explicit Pen(const Values* values) : values_(values) {}

  double position() const { return position_; }
  std::size_t tabs() const { return tabs_; }

  void pass(std::string_view text) {
    const double size = values_ != nullptr ? std::max((*values_)[Parameter::size], 1.0) : basicSize;
    const double step =
        values_ != nullptr ? std::max((*values_)[Parameter::tabStops], 1.0) : Standard().tabStops;
    for (const char c : text) {
      position_ += size * widthOf(c == '\t' ? ' ' : c);
      if (c != '\t') continue;
      const bool isListed = values_ != nullptr && tabs_ < values_->stops.size();
      position_ =
          isListed ? std::max<double>(position_, values_->stops[tabs_]) : std::ceil(position_ / step) * step;
      ++tabs_;
    }
  }

 private:
  const Values* values_;
  double position_ = 0;
  std::size_t tabs_ = 0;
};

// Each cell's column is first the number of tabs before it.
std::vector<Cell> cellsOf(const TabbedText& node, std::size_t start, std::size_t end, bool isCode) {
  constexpr std::size_t wideGap = 4;
  const std::string_view line = node.text.substr(start, end - start);
  const bool isListed = node.values != nullptr && !node.values->stops.empty();
  const bool takesSpaces = !isCode && !isListed && line.find('\t') != std::string_view::npos;
  std::vector<Cell> cells{{start, end}};
  Pen pen(node.values);
  std::size_t passed = 0;
  for (std::size_t gap = line.find_first_of(blanks); gap < line.size() && cells.size() < mostColumns;) {
    const std::size_t next = line.find_first_not_of(blanks, gap);
    if (next == std::string_view::npos) {
      cells.back().end = start + gap;
      break;
    }
    const bool hasTab = line.substr(gap, next - gap).find('\t') != std::string_view::npos;
    const bool parts = gap == 0 ? hasTab && (!isCode || setsStops(node.values))
                                : hasTab || (takesSpaces && next - gap >= wideGap);
    if (parts) {
      pen.pass(line.substr(passed, next - passed));
      passed = next;
      cells.back().end = start + gap;
      cells.push_back({start + next, end, pen.tabs(), pen.position()});
    }
    gap = line.find_first_of(blanks, next);
  }
  return cells;
}

// The middle one of the positions that the fullest rows give each column.
std::vector<double> usualPositions(const std::vector<Row>& rows) {
  std::size_t count = 0;
  for (const Row& row : rows) count = std::max(count, row.cells.size());
  std::vector<double> positions;
  for (std::size_t column = 0; column < count; ++column) {
    std::vector<double> seen;
    for (const Row& row : rows) {
      if (row.cells.size() == count) seen.push_back(row.cells[column].position);
    }
    std::ranges::sort(seen);
    positions.push_back(seen[seen.size() / 2]);
  }
  return positions;
}

void placeNearest(std::vector<Cell>& cells, const std::vector<double>& positions) {
  for (std::size_t i = 1; i < cells.size(); ++i) {
    const auto distance = [&](std::size_t column) { return std::abs(positions[column] - cells[i].position); };
    const std::size_t last = positions.size() - (cells.size() - i);
    std::size_t column = cells[i - 1].column + 1;
    while (column < last && distance(column + 1) < distance(column)) ++column;
    cells[i].column = column;
  }
}

}  // namespace

bool hasColumns(std::string_view text, const Values* values, bool isCode) {
  constexpr std::size_t longestMark = 5;
  constexpr std::size_t longestFirstCell = 80;
  if (text.find('\t') == std::string_view::npos) return false;
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    end = std::min(text.find_first_of("\r\n", start), text.size());
    const std::string_view line = trim(text.substr(start, end - start));
    const std::size_t tab = line.find('\t');
    if (tab == std::string_view::npos) continue;
    if (isCode || setsStops(values)) return true;
    const bool isItem = start == 0 && tab <= longestMark &&
                        trim(line.substr(tab)).find('\t') == std::string_view::npos &&
                        (end == text.size() || text.find('\t', end) == std::string_view::npos);
    if (!isItem && tab <= longestFirstCell) return true;
  }
  return false;
}

Columns findColumns(std::span<const TabbedText> texts, bool isCode) {
  Columns columns;
  const Values* first = texts.front().values;
  columns.areSet = setsStops(first);
  for (std::size_t i = 0; i < texts.size(); ++i) {
    const std::string_view text = texts[i].text;
    for (std::size_t start = 0, end = 0; start <= text.size(); start = end + 1) {
      end = std::min(text.find_first_of("\r\n", start), text.size());
      columns.rows.push_back({i, cellsOf(texts[i], start, end, isCode)});
    }
  }
  // With a list of stops nothing needs guessing: a line's nth tab goes to the nth.
  const auto isWithinList = [&](const Row& row) { return row.cells.back().column <= first->stops.size(); };
  if (first != nullptr && !first->stops.empty() && std::ranges::all_of(columns.rows, isWithinList)) {
    columns.positions = {0};
    columns.positions.insert(columns.positions.end(), first->stops.begin(), first->stops.end());
    return columns;
  }
  columns.positions = usualPositions(columns.rows);
  for (Row& row : columns.rows) placeNearest(row.cells, columns.positions);
  return columns;
}

}  // namespace relicfs::tioga::style
