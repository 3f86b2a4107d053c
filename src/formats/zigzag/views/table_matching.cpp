#include "table_matching.h"

#include <algorithm>
#include <span>

#include "column_moves.h"
#include "separators.h"

namespace relicfs::zigzag {
namespace {

using Origins = std::vector<std::optional<std::uint32_t>>;

Texts textsOf(const State& state, const std::vector<Cell>& cells) {
  Texts texts;
  texts.reserve(cells.size());
  for (const Cell cell : cells) texts.push_back(state.textOf(cell));
  return texts;
}

// How many there are up to the last that is not empty.
std::size_t filledLength(std::span<const std::string> texts) {
  std::size_t length = texts.size();
  while (length != 0 && texts[length - 1].empty()) --length;
  return length;
}

// A row in one spelling, without empty fields at its end.
std::string lineOfFields(std::span<const std::string> fields) {
  std::string line;
  for (const std::string& field : fields.first(filledLength(fields))) {
    appendField(line, field);
    line += '\t';
  }
  if (!line.empty()) line.pop_back();
  return line;
}

Outline outlineOfTexts(std::span<const std::string> texts) {
  Outline items;
  items.reserve(texts.size());
  for (const std::string& text : texts) items.push_back({.text = text});
  return items;
}

// How many texts `saved` means. Empty ones at its end make no cells, and blank cells at the end of `old` stay
// even if they are left off.
std::size_t meantLength(const Texts& old, const Texts& saved) {
  const std::size_t was = filledLength(old);
  const std::size_t is = filledLength(saved);
  const std::size_t shorter = std::min(was, is);
  const bool endHasShifted =
      shorter != 0 && old[was - 1] == saved[is - 1] && old[shorter - 1] != saved[shorter - 1];
  if (endHasShifted) return is + (old.size() - was);
  const std::size_t length = std::max({is, std::min(saved.size(), old.size()), std::size_t{1}});
  return length >= was ? std::max(length, old.size()) : length;
}

// For each saved text, the old one whose place it takes. `known` has those that are settled, or some of them.
Origins originsOf(const Texts& old, const Texts& saved, const Origins& known) {
  MatchLines before;
  for (const std::string& text : old) before.push_back({text});
  MatchLines after;
  for (const std::string& text : saved) after.push_back({text});
  for (std::size_t k = 0; k < known.size(); ++k) after[k].origin = known[k];
  return matchLines(before, after).origins;
}

Origins firstIf(bool stays) { return stays ? Origins{0} : Origins(); }

// The first cell of a row or a table holds it in place, so any doubt leaves it there.
bool plainlyKeepsFirst(const Texts& old, const Texts& saved) {
  return old.front() == saved.front() || old.front().empty() ||
         (old.size() == saved.size() && std::equal(old.begin() + 1, old.end(), saved.begin() + 1));
}

Origins originsOfRows(const Texts& old, const Texts& saved) {
  Origins origins = originsOf(old, saved, firstIf(plainlyKeepsFirst(old, saved)));
  if (!origins.front() && std::ranges::find(origins, 0U) == origins.end()) origins.front() = 0;
  return origins;
}

// The first field stays first unless its text is found further on, or another has come up.
Origins originsOfFields(const Texts& old, const Texts& saved) {
  if (saved.size() >= old.size() ? std::equal(old.begin(), old.end(), saved.begin())
                                 : std::equal(saved.begin(), saved.end(), old.begin())) {
    Origins origins(saved.size());
    for (std::uint32_t i = 0; i < std::min(old.size(), saved.size()); ++i) origins[i] = i;
    return origins;
  }
  const auto isAmong = [](const std::string& text, const Texts& texts) {
    return std::ranges::find(texts, text) != texts.end();
  };
  const bool hasNoRival =
      !isAmong(old.front(), saved) && (saved.front().empty() || !isAmong(saved.front(), old));
  return originsOf(old, saved, firstIf(plainlyKeepsFirst(old, saved) || hasNoRival));
}

// In a row that keeps its length each field stays in its column, unless the later ones only change places.
bool keepsColumns(const Texts& old, const Texts& saved) {
  if (old.size() != saved.size()) return false;
  if (old.front() != saved.front()) return true;
  const auto sorted = [](const Texts& texts) {
    std::vector<std::string_view> views(texts.begin(), texts.end());
    std::ranges::sort(views);
    return views;
  };
  return sorted(old) != sorted(saved);
}

void matchFields(const Texts& old, const ColumnMoves& moves, MatchedRow& row) {
  const Texts& saved = row.saved.fields;
  const Origins sources = moves.sourcesIn(old, saved);
  if (sources.empty() && (old == saved || keepsColumns(old, saved))) {
    row.cells = row.old;
    return;
  }
  for (const auto& origin : sources.empty() ? originsOfFields(old, saved) : originsOf(old, saved, sources))
    row.cells.push_back(origin ? row.old[*origin] : noCell);
}

// A spreadsheet exports from the first row and column that hold anything.
void restoreMargins(const std::vector<Texts>& old, std::vector<Row>& saved) {
  const auto top = std::ranges::find_if(old, [](const Texts& row) { return filledLength(row) != 0; });
  if (top == old.end()) return;
  std::size_t left = SIZE_MAX;
  for (const Texts& row : old) {
    const auto first = std::ranges::find_if_not(row, &std::string::empty);
    if (first != row.end()) left = std::min(left, static_cast<std::size_t>(first - row.begin()));
  }
  const std::string first = lineOfFields(saved.front().fields);
  if (first == lineOfFields(std::span(*top).subspan(left))) {
    for (Row& row : saved) row.fields.insert(row.fields.begin(), left, "");
  } else if (first != lineOfFields(*top)) {
    return;
  }
  saved.insert(saved.begin(), static_cast<std::size_t>(top - old.begin()), Row{1, {""}});
}

// How far the empty fields at the end of a new row make cells: in a full grid, up to the last column in use.
std::size_t paddedWidth(const std::vector<Texts>& old, const std::vector<Row>& saved) {
  std::size_t width = 1;
  if (std::ranges::any_of(old, [&](const Texts& row) { return row.size() != old.front().size(); }))
    return width;
  for (const Row& row : saved) width = std::max(width, filledLength(row.fields));
  return width;
}

}  // namespace

MatchedTable matchTable(View& view, const Axes& axes, const std::vector<Cell>& starts,
                        std::vector<Row> saved) {
  const State& state = view.state;
  const auto across = state.space.dimensions.find(axes.across);
  const auto down = state.space.dimensions.find(axes.down);
  const auto fieldsFrom = [&](Cell start) { return textsOf(state, state.cellsFrom(across, start)); };
  std::vector<Texts> old;
  Texts oldLines;
  for (const Cell start : starts) oldLines.push_back(lineOfFields(old.emplace_back(fieldsFrom(start))));
  refuseOtherSeparators(old, saved);
  restoreMargins(old, saved);
  Texts lines;
  for (const Row& row : saved) lines.push_back(lineOfFields(row.fields));
  lines.resize(meantLength(oldLines, lines));
  const std::size_t written = saved.size();
  saved.resize(lines.size(), Row{saved.back().line, {}});

  MatchedTable table{.oldLines = outlineOfTexts(oldLines)};
  const Origins origins = originsOfRows(oldLines, lines);
  const Discards none;
  table.keptStarts = (down ? view.ranks.discardsOf(*down) : none)
                         .itemsFor(outlineOfTexts(lines), {.origins = origins}, starts,
                                   [&](Cell start, const std::string& line) {
                                     return state.exists(start) && !state.isOnRank(down.value(), start) &&
                                            lineOfFields(fieldsFrom(start)) == line;
                                   });
  const std::size_t width = paddedWidth(old, saved);
  const bool isImport = old.size() == 1 && old.front() == Texts{""};
  table.rows.reserve(saved.size());
  ColumnMoves moves;
  const auto oldTextsOf = [&](std::size_t i) {
    return origins[i] ? old[*origins[i]] : fieldsFrom(*table.keptStarts[i]);
  };
  for (std::size_t i = 0; i < saved.size(); ++i) {
    MatchedRow& row = table.rows.emplace_back(MatchedRow{.saved = std::move(saved[i])});
    Texts& fields = row.saved.fields;
    const auto start = table.keptStarts[i];
    if (!start || isImport) {
      fields.resize(std::max({filledLength(fields), std::min(width, fields.size()), std::size_t{1}}));
    }
    if (!start) {
      row.cells.resize(fields.size(), noCell);
      continue;
    }
    row.old = state.cellsFrom(across, *start);
    const Texts had = oldTextsOf(i);
    if (!isImport) fields.resize(i < written ? meantLength(had, fields) : had.size());
    moves.count(had, fields);
  }
  moves.settle();
  for (std::size_t i = 0; i < table.rows.size(); ++i) {
    if (table.keptStarts[i]) matchFields(oldTextsOf(i), moves, table.rows[i]);
  }
  return table;
}

}  // namespace relicfs::zigzag
