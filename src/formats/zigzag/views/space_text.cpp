#include "space_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "../bytes/encoding.h"
#include "relicfs/tree/match/diff.h"
#include "relicfs/tree/model/limits.h"
#include "relicfs/tree/text/integer.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::zigzag {
namespace {

// Spans can show far more than the files hold.
constexpr std::size_t longestSpaceText = 1024 * limits::mebibyte;

bool isFixedHeading(std::string_view heading) {
  const std::string word = lowerCase(heading);
  return word == "id" || word == "text" || word == "span";
}

// Headings are read without the space around them, and a dimension may be called like a fixed column. An
// escaped byte keeps such a name apart.
std::string headingOf(std::string name) {
  if (name.ends_with(' ')) name.replace(name.size() - 1, 1, "%20");
  if (name.starts_with(' ') || isFixedHeading(name))
    name.replace(0, 1, fmt::format("%{:02X}", int{name.front()}));
  return name;
}

std::string dimensionOfHeading(const State& state, std::string_view heading) {
  const Dimensions& dimensions = state.space.dimensions;
  if (dimensions.find(heading)) return std::string(heading);
  std::string name(heading);
  if (const auto key = decodeKey(heading); key && headingOf(encodeKey(*key)) == heading)
    name = encodeKey(*key);
  if (!dimensions.find(name)) fileOfNewDimension(name);
  return name;
}

std::string lettersOf(std::string_view name) {
  std::string letters = lowerCase(name);
  std::erase_if(letters, [](char c) { return !isWordPart(static_cast<unsigned char>(c)); });
  return letters;
}

// A heading whose case or punctuation has been tidied would move every link to a new dimension.
void refuseRespelling(const State& state, const std::set<std::string>& named) {
  std::map<std::string, std::string> leftOut;
  for (const auto& [name, dim] : state.space.dimensions.byName()) {
    if (state.lists(dim) && !named.contains(name)) leftOut.emplace(lettersOf(name), name);
  }
  for (const std::string& name : named) {
    const auto other = leftOut.find(lettersOf(name));
    const auto dim = state.space.dimensions.find(name);
    if (other == leftOut.end() || (dim && state.lists(*dim))) continue;
    throw Refused("the dimension {} is spelt {} in this space", excerpt(name), printable(other->second));
  }
}

void placeColumns(const State& state, Columns& columns) {
  const std::vector<std::string>& headings = columns.header.fields;
  const auto columnOf = [&](std::string_view word) {
    const auto found = std::ranges::find_if(
        headings, [&](const std::string& field) { return lowerCase(trim(field)) == word; });
    return found == headings.end() ? Columns::absent : static_cast<std::size_t>(found - headings.begin());
  };
  columns.id = columnOf("id");
  columns.text = columnOf("text");
  columns.span = columnOf("span");
  if (columns.id == Columns::absent || columns.text == Columns::absent) {
    throw Refused("{} is not the header, which has id, text and the dimensions, with tabs between them",
                  excerpt(fmt::format("{}", fmt::join(headings, "\t"))));
  }
  std::set<std::string> named;
  for (std::size_t column = 0; column < headings.size(); ++column) {
    const std::string_view heading = trim(headings[column]);
    if (heading.empty() || column == columns.id || column == columns.text || column == columns.span) continue;
    if (isFixedHeading(heading) ||
        !named
             .insert(columns.links.emplace_back(Columns::Links{dimensionOfHeading(state, heading), column})
                         .dimension)
             .second) {
      throw Refused("the header has {} twice", excerpt(heading));
    }
  }
  refuseRespelling(state, named);
}

bool takeFilledRow(RowReader& reader, Row& row) {
  while (reader.next(row)) {
    if (std::ranges::any_of(row.fields, [](const std::string& field) { return !trim(field).empty(); }))
      return true;
  }
  return false;
}

// Whether it is a number in any spelling, such as a spreadsheet's 1,000 or 7.0. None of those is a label.
bool looksLikeNumber(std::string_view id) {
  if (id.starts_with("0x") || id.starts_with("0X")) return true;
  const std::size_t digit = id.find_first_of("0123456789");
  return digit != std::string_view::npos && id.find_first_of("eE") > digit &&
         id.find_first_not_of("0123456789+-.,'eE \xC2\xA0") == std::string_view::npos && !id.ends_with('e') &&
         !id.ends_with('E');
}

}  // namespace

std::string spanField(const State& state, Cell cell) {
  const auto span = state.space.spanOf(state.get(contentSlot, cell));
  return span ? showSpan(*span) : std::string();
}

std::string showSpace(const State& state) {
  const Space& space = state.space;
  std::string table = "id\ttext";
  std::vector<Slot> sides;
  for (const auto& [name, dim] : space.dimensions.byName()) {
    if (!state.lists(dim)) continue;
    sides.push_back(positive(dim));
    appendField(table += '\t', headingOf(name));
  }
  const bool hasSpans = std::ranges::any_of(space.spanCells, [&](Cell cell) {
    return space.record(state.get(contentSlot, cell)).tag == Tag::span;
  });
  table += hasSpans ? "\tspan\n" : "\n";
  for (const Cell cell : state.listedCells()) {
    appendField(table, space.names.idName(cell));
    appendField(table += '\t', space.textOf(state.get(contentSlot, cell)));
    for (const Slot side : sides) {
      table += '\t';
      if (const Cell neighbour = state.get(side, cell)) appendField(table, space.names.idName(neighbour));
    }
    if (hasSpans) appendField(table += '\t', spanField(state, cell));
    table += '\n';
    if (table.size() > longestSpaceText)
      throw Error(EFBIG, "the limit for the text of a space is {} bytes", longestSpaceText);
  }
  return table;
}

std::optional<Columns> Columns::read(const State& state, RowReader& reader) {
  Columns columns;
  if (!takeFilledRow(reader, columns.header)) return std::nullopt;
  refusingAtLine(columns.header.line, [&] { placeColumns(state, columns); });
  return columns;
}

bool Columns::next(RowReader& reader, Row& row) const {
  if (!takeFilledRow(reader, row)) return false;
  for (std::size_t column = 0; column < row.fields.size(); ++column) {
    if (!trim(header[column]).empty() || trim(row[column]).empty()) continue;
    throw Refused("line {}: {} is in column {}, which has no heading; a tab in a text is written \\t",
                  row.line, excerpt(row[column]), column + 1);
  }
  return true;
}

Cell cellOfField(const CellNames& names, std::string_view id) {
  if (const Cell cell = names.byIdName(id)) return cell;
  id = trim(id);
  if (const Cell cell = names.byIdName(id)) return cell;
  return looksLikeNumber(id) ? static_cast<Cell>(IntegerRange{homeCell, greatestId}.parseWord(id)) : noCell;
}

void refuseSecondRow(std::string_view id) { throw Refused("{} is the id of another row too", excerpt(id)); }

void refuseSecondLink(std::string_view id, std::string_view dimension, std::string_view holder) {
  throw Refused(
      "{} is in the column {} twice, here and in the row of {}; a cell has one neighbour on each side",
      excerpt(id), printable(dimension), excerpt(holder));
}

void screenSpaceText(const State& state, std::string_view start) {
  const std::string lines = parseCompleteLines(start);
  RowReader reader(lines, RowReader::Extent::start);
  const auto columns = Columns::read(state, reader);
  std::set<std::string, std::less<>> ids;
  // The id of the row that names a cell, by the column and that cell.
  std::map<std::pair<std::size_t, std::string>, std::string> holders;
  for (Row row; columns && columns->next(reader, row);) {
    refusingAtLine(row.line, [&] {
      const std::string_view id = row[columns->id];
      cellOfField(state.space.names, id);
      if (!trim(id).empty() && !ids.emplace(id).second) refuseSecondRow(id);
      if (columns->span == Columns::absent || trim(row[columns->span]).empty()) storeText(row[columns->text]);
      for (const auto& [dimension, column] : columns->links) {
        if (trim(row[column]).empty()) continue;
        cellOfField(state.space.names, row[column]);
        const auto [holder, isFirst] = holders.try_emplace({column, std::string(row[column])}, id);
        // One-sided links name a cell twice, and can be saved as they are.
        if (!isFirst && state.space.oneSided.empty())
          refuseSecondLink(row[column], dimension, holder->second);
      }
    });
  }
}

}  // namespace relicfs::zigzag
