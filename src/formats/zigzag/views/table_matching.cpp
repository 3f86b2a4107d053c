#include "table_matching.h"

#include <algorithm>
#include <span>

#include "relicfs/tree/text/outline.h"

namespace relicfs::zigzag {
namespace {

// The fields of a row, or the lines of a table.
using Texts = std::vector<std::string>;
using Origins = std::vector<std::optional<std::size_t>>;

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

// The first cell of a row or a table holds it in place. It stays first unless its text is found further on,
// or another has come up.
bool firstStays(const Texts& old, const Texts& saved) {
  const auto isAmong = [](const std::string& text, const Texts& texts) {
    return std::ranges::find(texts, text) != texts.end();
  };
  if (old.front() == saved.front() || old.front().empty()) return true;
  if (old.size() == saved.size() && std::equal(old.begin() + 1, old.end(), saved.begin() + 1)) return true;
  return !isAmong(old.front(), saved) && (saved.front().empty() || !isAmong(saved.front(), old));
}

// For each saved text, the old one whose place it takes.
Origins originsOf(const Texts& old, const Texts& saved) {
  const std::size_t shorter = std::min(old.size(), saved.size());
  std::size_t head = firstStays(old, saved) ? 1 : 0;
  while (head < shorter && old[head] == saved[head]) ++head;
  std::size_t tail = 0;
  while (head + tail < shorter && old[old.size() - 1 - tail] == saved[saved.size() - 1 - tail]) ++tail;
  Origins origins(saved.size());
  for (std::size_t i = 0; i < head; ++i) origins[i] = i;
  for (std::size_t i = 1; i <= tail; ++i) origins[saved.size() - i] = old.size() - i;
  Outline between = outlineOfTexts(std::span(saved).subspan(head, saved.size() - head - tail));
  if (between.empty()) return origins;
  const Origins found =
      matchOutlines(outlineOfTexts(std::span(old).subspan(head, old.size() - head - tail)), between).origins;
  for (std::size_t i = 0; i < found.size(); ++i) {
    if (const auto origin = found[i]) origins[head + i] = head + *origin;
  }
  return origins;
}

// In a row that keeps its length each field stays in its column, unless the later ones only change places.
bool keepsColumns(Texts old, Texts saved) {
  if (old.size() != saved.size()) return false;
  if (old == saved || old.front() != saved.front()) return true;
  std::ranges::sort(old);
  std::ranges::sort(saved);
  return old != saved;
}

void matchFields(const Texts& old, MatchedRow& row) {
  if (keepsColumns(old, row.saved.fields)) {
    row.cells = row.old;
    return;
  }
  for (const auto& origin : originsOf(old, row.saved.fields))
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

// Such a text would put each row into its first cell. It is known by a row that holds two of the old fields.
void refuseOtherSeparators(const std::vector<Texts>& old, const std::vector<Row>& saved) {
  if (std::ranges::any_of(saved, [](const Row& row) { return row.fields.size() > 1; })) return;
  for (std::size_t i = 0; i < std::min(old.size(), saved.size()); ++i) {
    if (filledLength(old[i]) < 2) continue;
    for (const char separator : {',', ';', '|'}) {
      for (const char* quote : {"", "\""}) {
        if (!saved[i][0].starts_with(old[i][0] + separator + quote + old[i][1])) continue;
        throw Refused("line {}: its fields are parted by \"{}\"; save the table with tabs between them",
                      saved[i].line, separator);
      }
    }
  }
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
  const Discards none;
  table.keptStarts = (down ? view.ranks.discardsOf(*down) : none)
                         .itemsFor(outlineOfTexts(lines), {.origins = originsOf(oldLines, lines)}, starts,
                                   [&](Cell start, const std::string& line) {
                                     return state.exists(start) && !state.isOnRank(down.value(), start) &&
                                            lineOfFields(fieldsFrom(start)) == line;
                                   });
  const std::size_t width = paddedWidth(old, saved);
  const bool isImport = old.size() == 1 && old.front() == Texts{""};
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
    const Texts had = textsOf(state, row.old);
    if (!isImport) fields.resize(i < written ? meantLength(had, fields) : had.size());
    matchFields(had, row);
  }
  return table;
}

}  // namespace relicfs::zigzag
