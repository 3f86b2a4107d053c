// Rows are known by their ids, so no lines need be matched, and those at both ends that are as they were need
// not even be read.
#include "space_text_saving.h"

#include <algorithm>
#include <set>
#include <unordered_map>
#include <unordered_set>

#include "../bytes/encoding.h"
#include "../bytes/writer.h"
#include "../edits/operations.h"
#include "relicfs/tree/match/equal_ends.h"
#include "relicfs/tree/model/limits.h"
#include "relicfs/tree/text/text.h"
#include "space_text.h"
#include "table_decoding.h"

namespace relicfs::zigzag {
namespace {

enum class Purpose : bool { edit, pack };

// Puts saved rows in the place of the rows of some cells.
class RowSaver {
 public:
  RowSaver(Edit& edit, const Columns& columns, Purpose purpose)
      : edit_(edit), state_(edit.state()), space_(state_.space), columns_(columns), purpose_(purpose) {
    refusingAtLine(columns.header.line, [&] {
      for (const Columns::Links& links : columns.links)
        columnOf_[space_.dimensions.ofName(links.dimension)] = links.column;
    });
    for (Dim dim = 0; dim < space_.dimensions.count(); ++dim) {
      if (state_.lists(dim)) columnOf_.try_emplace(dim, Columns::absent);
    }
  }

  // `replaced` are the cells whose rows stood where those of `rows` stand.
  void save(const RowReader& rows, const std::vector<Cell>& replaced) {
    replaced_.insert(replaced.begin(), replaced.end());
    const std::vector<Cell> cells = identify(rows);
    RowReader reader = rows;
    Row row;
    for (const Cell cell : cells) {
      columns_.next(reader, row);
      refusingAtLine(row.line, [&] { readRow(cell, row); });
    }
    refuseSecondLinks();
    for (const Cell cell : replaced) {
      if (!hasRow(cell)) remove(cell);
    }
    link();
    keepRows(cells);
  }

  // The first line that has changed d.masterdim, or else the header's.
  std::size_t masterLine() const {
    const auto found = std::ranges::find(links_, masterDim, &NewLink::dim);
    return found == links_.end() ? columns_.header.line : found->line;
  }

 private:
  struct NewLink {
    Dim dim;
    Cell from;
    Cell to;
    std::size_t line;
  };

  bool hasRow(Cell cell) const {
    return saved_.contains(cell) || (!replaced_.contains(cell) && state_.listsCell(cell));
  }

  // The cell of each row. Labels get their ids once all the numbers are known.
  std::vector<Cell> identify(RowReader reader) {
    std::vector<Cell> cells;
    std::vector<std::pair<std::size_t, Cell*>> labelled;
    for (Row row; columns_.next(reader, row);) {
      refusingAtLine(row.line, [&] {
        const std::string_view id = trim(row[columns_.id]);
        const Cell cell = cells.emplace_back(cellOfField(space_.names, row[columns_.id]));
        if (cell != noCell) {
          if (hasRow(cell)) refuseSecondRow(id);
          saved_.insert(cell);
          if (cell < firstForeign && !replaced_.contains(cell)) edit_.allot(cell);
        } else if (id.empty()) {
          labelled.emplace_back(row.line, nullptr);
        } else {
          const auto [label, isFirst] = labels_.try_emplace(std::string(id));
          if (!isFirst) refuseSecondRow(id);
          labelled.emplace_back(row.line, &label->second);
        }
      });
    }
    auto next = labelled.begin();
    for (Cell& cell : cells) {
      if (cell != noCell) continue;
      cell = refusingAtLine(next->first, [&] { return edit_.newCell(); });
      if (next->second != nullptr) *next->second = cell;
      saved_.insert(cell);
      ++next;
    }
    return cells;
  }

  void readRow(Cell cell, const Row& row) {
    setContent(cell, row[columns_.text], trim(row[columns_.span]));
    for (const auto& [dim, column] : columnOf_) {
      const std::string_view id = trim(row[column]);
      Cell neighbour = id.empty() ? noCell : cellOfField(space_.names, row[column]);
      if (const auto label = neighbour == noCell ? labels_.find(std::string(id)) : labels_.end();
          label != labels_.end()) {
        neighbour = label->second;
      }
      const bool isChanged = neighbour != state_.get(positive(dim), cell);
      if (!id.empty() &&
          (neighbour == noCell || (isChanged && !hasRow(neighbour) && !isImplied(neighbour)))) {
        throw Refused("{} in the column {} is the id of no row", excerpt(id),
                      printable(space_.dimensions[dim].name));
      }
      if (isChanged) links_.push_back({dim, cell, neighbour, row.line});
    }
  }

  // A text for a new space may leave out the home cell.
  bool isImplied(Cell cell) const { return purpose_ == Purpose::pack && cell == homeCell; }

  void setContent(Cell cell, std::string_view text, std::string_view span) {
    const auto shown = [&] { return space_.textOf(state_.get(contentSlot, cell)); };
    if (span == trim(spanField(state_, cell))) return edit_.setText(cell, text);
    const bool isNewText = !text.empty() && text != shown();
    if (!span.empty()) {
      const auto loose = purpose_ == Purpose::pack ? parseSpan(span) : std::nullopt;
      setSpan(edit_, cell, loose ? *loose : parseSpanFile(space_, span));
      if (shown() == text || (!isNewText && purpose_ == Purpose::edit)) return;
      if (purpose_ == Purpose::edit)
        throw Refused("the text and the span have both changed, and differ; change only one");
    }
    edit_.setContent(cell, space_.addContent(Tag::text, storeText(text)));
  }

  void refuseSecondLinks() const {
    std::set<Place> changed;
    for (const NewLink& link : links_) changed.insert({positive(link.dim), link.from});
    std::map<Place, Cell> holders;
    for (const NewLink& link : links_) {
      if (link.to == noCell) continue;
      Cell holder = holders.try_emplace({negative(link.dim), link.to}, link.from).first->second;
      const Cell old = state_.mutual(negative(link.dim), link.to);
      if (old != noCell && hasRow(old) && !changed.contains({positive(link.dim), old})) holder = old;
      if (holder == link.from) continue;
      refusingAtLine(link.line, [&] {
        refuseSecondLink(idOf(link.to), space_.dimensions[link.dim].name, idOf(holder));
      });
    }
  }

  // A cell as the saved text calls it.
  std::string idOf(Cell cell) const {
    const auto label = std::ranges::find_if(labels_, [&](const auto& entry) { return entry.second == cell; });
    return label == labels_.end() ? space_.names.idName(cell) : label->first;
  }

  void remove(Cell cell) {
    if (isImplied(cell)) return edit_.setText(cell, "HOME");
    if (cell == homeCell) {
      throw Refused(
          "line {}: the row of cell 1 is missing below this header; the home cell cannot be deleted",
          columns_.header.line);
    }
    deleteCell(edit_, cell);
    removed_.insert(cell);
  }

  // d.masterdim comes first, so that a new dimension is named there only if the text does not do that.
  void link() {
    const bool isCopy = purpose_ == Purpose::pack && columnOf_.contains(masterDim);
    for (const auto& column : columnOf_) {
      if (isCopy) edit_.takeAsPrepared(column.first);
    }
    std::ranges::sort(links_, {},
                      [](const NewLink& link) { return std::pair(link.dim != masterDim, link.line); });
    for (const NewLink& link : links_) edit_.cut(positive(link.dim), link.from);
    for (const NewLink& link : links_) {
      if (link.to != noCell) refusingAtLine(link.line, [&] { edit_.connect(link.dim, link.from, link.to); });
    }
    if (purpose_ == Purpose::pack && !isCopy) addSpaceVersion(edit_);
    for (const auto& column : columnOf_) {
      if (!state_.lists(column.first))
        refusingAtLine(columns_.header.line, [&] { edit_.prepare(column.first); });
    }
  }

  // A cell whose row is in the text is found, and listed even if it is now blank.
  void keepRows(std::vector<Cell> cells) {
    edit_.trace().before.forEach([&](Place place, std::uint32_t) { cells.push_back(place.cell); });
    for (const Cell cell : cells) {
      if (removed_.contains(cell)) continue;
      if (!state_.listsCell(cell)) {
        edit_.setStanding(cell, {.name = space_.names.idName(cell)});
      } else if (state_.deleted.contains(cell)) {
        edit_.setStanding(cell, {});
      }
    }
  }

  Edit& edit_;
  const State& state_;
  Space& space_;
  const Columns& columns_;
  Purpose purpose_;
  // Each dimension of the text or the space. One without a column has no links.
  std::map<Dim, std::size_t> columnOf_;
  std::unordered_set<Cell> replaced_;
  std::unordered_set<Cell> saved_;
  std::unordered_set<Cell> removed_;
  std::unordered_map<std::string, Cell> labels_;
  std::vector<NewLink> links_;
};

Undo saveRows(Model& model, const Columns& columns, const RowReader& rows, const std::vector<Cell>& replaced,
              Purpose purpose, Changes& changes) {
  Edit edit(model);
  RowSaver saver(edit, columns, purpose);
  saver.save(rows, replaced);
  return refusingAtLine(saver.masterLine(), [&] { return edit.commit(changes); });
}

// An id such as 7@elsewhere, part:rest or 02 is no label, since GZigZag stores it as it is.
void addForeignId(Space& space, std::string_view field) {
  const std::string id = decodeKey(field).value_or("");
  const bool isForeign =
      id.find(':') != std::string::npos || (isNumeric(std::string_view(id).substr(0, id.find('@'))) &&
                                            (id.starts_with('0') || id.find('@') != std::string::npos));
  if (isForeign && isWellFormed(id)) space.cellOf(id);
}

// Gives a new space what the rows refer to: their foreign ids, and scrolls with each span's text in its
// place.
void addReferents(Space& space, const Columns& columns, RowReader reader) {
  std::map<std::string, std::u16string> scrolls;
  // In all scrolls together; a span past it becomes a text.
  auto room = static_cast<std::int64_t>(32 * limits::mebibyte);
  for (Row row; columns.next(reader, row);) {
    refusingAtLine(row.line, [&] { addForeignId(space, row[columns.id]); });
    const auto span = parseSpan(trim(row[columns.span]));
    if (!span || !canNameScroll(span->scroll) ||
        scrollPrefix.size() + span->scroll.size() > limits::nameLength)
      continue;
    const std::u16string units = unitsOfShown(row[columns.text]);
    if (span->last - std::ssize(units) != span->first - 1) continue;
    std::u16string& scroll = scrolls[span->scroll];
    if (span->last - std::ssize(scroll) >= room) continue;
    if (const std::int64_t more = span->last + 1 - std::ssize(scroll); more > 0) {
      scroll.append(static_cast<std::size_t>(more), u' ');
      room -= more;
    }
    std::ranges::copy(units, scroll.begin() + static_cast<std::ptrdiff_t>(span->first));
  }
  for (const auto& [key, units] : scrolls) space.addScroll(key, makePiece(makeScroll(units)).blob);
}

}  // namespace

Undo saveSpaceText(Model& model, std::string_view old, std::string_view bytes, Changes& changes) {
  const std::string text = decodeTable(bytes, old);
  if (text == old) return {};
  const State& state = model.present->state;
  RowReader rows(text);
  const auto columns = Columns::read(state, rows);
  if (!columns)
    throw Refused("line 1: the text is empty, but a space has at least a header and the row of cell 1");
  const EqualEnds ends = equalEnds(old, text);
  if (ends.head == 0) return saveRows(model, *columns, rows, state.listedCells(), Purpose::edit, changes);

  std::vector<Cell> replaced;
  RowReader oldRows(ends.middleOf(old));
  for (Row row; oldRows.next(row);) replaced.push_back(model.space.names.byIdName(row[0]));
  const auto line = static_cast<std::size_t>(std::ranges::count(old.substr(0, ends.head), '\n')) + 1;
  rows = RowReader(ends.middleOf(text), RowReader::Extent::whole, line);
  return saveRows(model, *columns, rows, replaced, Purpose::edit, changes);
}

SavePlan packSpaceText(std::string_view bytes, Time now) {
  std::string text = decodeTable(bytes);
  if (trim(text).empty()) text = "id\ttext\n";
  Model model(Space(), nullptr);
  RowReader rows(text);
  const auto columns = Columns::read(model.present->state, rows);
  if (!columns) throw Refused("line 1: the header is missing, which has id, text and the dimensions");
  addReferents(model.space, *columns, rows);
  Changes ignored;
  saveRows(model, *columns, rows, {homeCell}, Purpose::pack, ignored);
  return filesOfNewSpace(model.space, now);
}

}  // namespace relicfs::zigzag
