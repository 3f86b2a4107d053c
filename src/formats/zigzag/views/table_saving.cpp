#include "table_saving.h"

#include <algorithm>
#include <ranges>
#include <unordered_map>
#include <unordered_set>

#include "../bytes/encoding.h"
#include "../edits/edit.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/text/text.h"
#include "table_decoding.h"
#include "table_matching.h"

namespace relicfs::zigzag {
namespace {

// Makes `cells` stand where `old` stood in a rank. Those that come in leave the places that they had.
void rechain(Edit& edit, Dim dim, const std::vector<Cell>& old, const std::vector<Cell>& cells) {
  const State& state = edit.state();
  const std::unordered_set<Cell> members(old.begin(), old.end());
  for (const Cell cell : cells) {
    if (!members.contains(cell)) edit.excise(dim, cell);
  }
  Cell previous = old.empty() ? noCell : state.mutual(negative(dim), old.front());
  if (previous != noCell && previous == old.back()) previous = cells.back();
  for (const Cell cell : old) {
    if (state.mutual(negative(dim), cell) != noCell) edit.cut(negative(dim), cell);
  }
  for (const Cell cell : cells) {
    if (previous != noCell) edit.connect(dim, previous, cell);
    previous = cell;
  }
}

class TableSaver {
 public:
  TableSaver(Model& model, const Axes& axes, const std::vector<Cell>& starts, std::vector<MatchedRow>& rows)
      : edit_(model),
        state_(edit_.state()),
        ranks_(model.present->ranks),
        axes_(axes),
        starts_(starts),
        rows_(rows) {}

  Undo save(Changes& changes) {
    keepCorner();
    std::vector<Discards::Discard> removed = removedFields();
    makeCells();
    setTexts();
    link();
    requireAsSaved();
    Undo undo = edit_.commit(changes);
    if (const auto across = state_.space.dimensions.find(axes_.across)) {
      for (std::size_t i = 0; i < removed.size(); ++i)
        removed[i].hash ^= rows_[removedFrom_[i]].cells.front();
      Discards& discards = ranks_.discardsOf(*across);
      discards.note(std::move(removed));
      return alsoForgetting(discards, std::move(undo));
    }
    return undo;
  }

 private:
  Dim dimension(const std::string& name) { return state_.space.dimensions.ofName(name); }

  // Whether a cell has something that the table does not show.
  bool hasMoreThanShown(Cell cell) const {
    if (cell == noCell) return false;
    for (const auto& [name, dim] : state_.space.dimensions.byName()) {
      if (name != axes_.across && name != axes_.down && state_.isOnRank(dim, cell)) return true;
    }
    return state_.space.spanOf(state_.shownBy(cell)).has_value();
  }

  // The table is named by its first cell, so that one cannot move. It trades places with the one that would
  // come first, if their texts are all that tells them apart.
  void keepCorner() {
    const Cell corner = starts_.front();
    Cell& first = rows_.front().cells.front();
    if (first == corner) return;
    if (hasMoreThanShown(corner) || hasMoreThanShown(first)) {
      throw Refused(
          "line 1: the table starts at cell {}, whose field must stay the first; move that cell in "
          "dimensions/",
          printable(state_.nameOf(corner)));
    }
    for (MatchedRow& row : rows_) std::ranges::replace(row.cells, corner, Cell{first});
    first = corner;
  }

  // A removed field is known by its text and by the cell that its row then starts with. The hashes lack that
  // cell, which may be yet to be made.
  std::vector<Discards::Discard> removedFields() {
    std::vector<Discards::Discard> removed;
    for (std::size_t r = 0; r < rows_.size(); ++r) {
      const MatchedRow& row = rows_[r];
      if (row.old.empty() || row.cells == row.old) continue;
      std::vector<Cell> staying = row.cells;
      std::ranges::sort(staying);
      for (const Cell cell : std::views::reverse(row.old)) {
        if (std::ranges::binary_search(staying, cell)) continue;
        removed.push_back({fingerprintOf(state_.textOf(cell)), cell});
        removedFrom_.push_back(r);
      }
    }
    return removed;
  }

  // The cell that an earlier save took out of this row with this text, if it is still as it was left.
  std::optional<Cell> cellComingBack(const MatchedRow& row, const std::string& text) {
    const auto across = row.old.empty() ? std::nullopt : state_.space.dimensions.find(axes_.across);
    if (!across) return std::nullopt;
    return ranks_.discardsOf(*across).find(fingerprintOf(text) ^ row.old.front(), [&](Cell cell) {
      if (!state_.exists(cell) || state_.isOnRank(*across, cell) || state_.textOf(cell) != text) return false;
      if (inUse_.empty()) {
        inUse_.insert(starts_.begin(), starts_.end());
        for (const MatchedRow& other : rows_) inUse_.insert(other.cells.front());
      }
      return inUse_.insert(cell).second;
    });
  }

  void makeCells() {
    for (std::uint32_t r = 0; r < rows_.size(); ++r) {
      MatchedRow& row = rows_[r];
      for (std::uint32_t c = 0; c < row.cells.size(); ++c) {
        if (row.cells[c] != noCell) {
          if (c != 0 && !row.old.empty() && row.cells[c] == row.old.front()) unlinked_.emplace_back(r, c);
        } else if (const auto back = cellComingBack(row, row.saved.fields[c])) {
          row.cells[c] = *back;
        } else {
          row.cells[c] = refusingAtLine(row.saved.line, [&] { return edit_.newCell(); });
          unlinked_.emplace_back(r, c);
        }
      }
    }
  }

  // A clone's text goes to its original.
  void setTexts() {
    std::unordered_map<Cell, std::pair<const std::string*, std::size_t>> firstUses;
    for (const MatchedRow& row : rows_) {
      for (std::size_t c = 0; c < row.cells.size(); ++c) {
        const Cell original = state_.originalOf(row.cells[c]);
        const std::string& text = row.saved.fields[c];
        const auto [first, line] = firstUses.try_emplace(original, &text, row.saved.line).first->second;
        if (*first != text) {
          throw Refused(
              "line {}: {} here and {} in line {} both show the text of cell {}, as clones do; make them the "
              "same",
              row.saved.line, excerpt(text), excerpt(*first), line, printable(state_.nameOf(original)));
        }
        refusingAtLine(line, [&] { edit_.setText(original, text); });
      }
    }
  }

  void link() {
    std::vector<Cell> starts;
    for (const MatchedRow& row : rows_) {
      starts.push_back(row.cells.front());
      if (row.cells == row.old || (row.old.empty() && row.cells.size() == 1)) continue;
      refusingAtLine(row.saved.line, [&] { rechain(edit_, dimension(axes_.across), row.old, row.cells); });
    }
    if (starts != starts_) {
      refusingAtLine(rows_.back().saved.line,
                     [&] { rechain(edit_, dimension(axes_.down), starts_, starts); });
    }
    for (const auto& [r, c] : unlinked_) {
      if (r == 0 || c == 0 || c >= rows_[r - 1].cells.size()) continue;
      const Dim down = dimension(axes_.down);
      const Cell above = rows_[r - 1].cells[c];
      const Cell cell = rows_[r].cells[c];
      if (state_.get(positive(down), above) == noCell && state_.get(negative(down), cell) == noCell) {
        edit_.connect(down, above, cell);
      }
    }
  }

  void requireAsSaved() const {
    const std::vector<Cell> starts = rowStarts(state_, axes_, starts_.front());
    const auto across = state_.space.dimensions.find(axes_.across);
    const auto showsIt = [&](Cell cell, const std::string& text) { return state_.textOf(cell) == text; };
    for (std::size_t r = 0; r < rows_.size(); ++r) {
      const MatchedRow& row = rows_[r];
      if (r < starts.size() && (r + 1 < rows_.size() || starts.size() == rows_.size()) &&
          std::ranges::equal(state_.cellsFrom(across, starts[r]), row.saved.fields, showsIt)) {
        continue;
      }
      throw Refused(
          "line {}: this row would not read as it is written, because its cells are clones or lie on "
          "another row too; make this change in cells/ or dimensions/",
          row.saved.line);
    }
  }

  Edit edit_;
  const State& state_;
  Ranks& ranks_;
  const Axes& axes_;
  const std::vector<Cell>& starts_;
  std::vector<MatchedRow>& rows_;
  // The row and column of each cell that has no place on the way down: a new one, or a row's former start.
  std::vector<std::pair<std::uint32_t, std::uint32_t>> unlinked_;
  // The row of each removed field.
  std::vector<std::size_t> removedFrom_;
  // The cells that cannot come back: those that start rows, and those that have. Filled on first use.
  std::unordered_set<Cell> inUse_;
};

std::vector<Row> readTable(std::string_view text, RowReader::Extent extent) {
  std::vector<Row> rows;
  RowReader reader(text, extent);
  for (Row row; reader.next(row);) rows.push_back(row);
  return rows;
}

}  // namespace

Undo saveTable(Model& model, const Axes& axes, Cell corner, std::string_view old, std::string_view bytes,
               Changes& changes) {
  std::string text = decodeTable(bytes, old);
  if (text.empty() && old.find_first_of("\t\n") + 1 != old.size()) {
    throw Refused("line 1: the table is empty, but its first field is cell {}, which cannot leave it",
                  printable(model.present->state.nameOf(corner)));
  }
  if (text.empty()) text = "\n";
  if (text == old) return {};
  View& view = *model.present;
  const std::vector<Cell> starts = rowStarts(view.state, axes, corner);
  MatchedTable table = matchTable(view, axes, starts, readTable(text, RowReader::Extent::whole));
  Undo undo = TableSaver(model, axes, starts, table.rows).save(changes);
  if (const auto down = model.space.dimensions.find(axes.down)) {
    Discards& discards = view.ranks.discardsOf(*down);
    discards.note(table.oldLines, starts, table.keptStarts);
    return alsoForgetting(discards, std::move(undo));
  }
  return undo;
}

void screenTable(std::string_view old, std::string_view start) {
  for (const Row& row : readTable(parseCompleteLines(start, old), RowReader::Extent::start)) {
    for (const std::string& field : row.fields) {
      if (field.size() <= longestString / 2) continue;
      // A span may show more than a cell can hold.
      std::string shown;
      appendField(shown, field);
      if (old.find(shown) == std::string_view::npos) refusingAtLine(row.line, [&] { storeText(field); });
    }
  }
}

}  // namespace relicfs::zigzag
