#include "operations.h"

#include <algorithm>

#include "../bytes/encoding.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::zigzag {
namespace {

// Takes a cursor off its cell. If it was the first there, the next in line takes its place on d.cursor.
void liftCursor(Edit& edit, Cell cursor) {
  const State& state = edit.state();
  const Cell accursed = state.get(negative(cursorDim), cursor);
  const bool wasFirst = state.headOf(cursorListDim, cursor) == cursor;
  const Cell next = state.mutual(positive(cursorListDim), cursor);
  edit.cut(negative(cursorDim), cursor);
  edit.excise(cursorListDim, cursor);
  if (wasFirst && accursed != noCell && next != noCell && next != cursor) {
    edit.connect(cursorDim, accursed, state.headOf(cursorListDim, next));
  }
}

// Puts a cursor on a cell, behind any that are there.
void dropCursor(Edit& edit, Cell cursor, Cell accursed) {
  const State& state = edit.state();
  const Cell first = state.mutual(positive(cursorDim), accursed);
  if (first == noCell) return edit.connect(cursorDim, accursed, cursor);
  Cell last = first;
  for (Cell next = first; (next = state.mutual(positive(cursorListDim), next)) != noCell && next != first;) {
    last = next;
  }
  edit.connect(cursorListDim, last, cursor);
}

// Where the original's Delete takes a cursor: to a neighbour on the dimensions that a window shows at first,
// the negative one first, or else home.
Cell refugeFrom(const State& state, Cell cell) {
  for (const std::string_view name : {"d.1", "d.2", "d.3"}) {
    const auto dim = state.space.dimensions.find(name);
    if (!dim) continue;
    for (const Slot side : {negative(*dim), positive(*dim)}) {
      const Cell neighbour = state.mutual(side, cell);
      if (neighbour != noCell && neighbour != cell && state.accursedBy(neighbour) != cell) return neighbour;
    }
  }
  return homeCell;
}

// Takes the cursors on a cell elsewhere. The first brings along those that queue behind it.
void clearOfCursors(Edit& edit, Cell cell) {
  const State& state = edit.state();
  const Cell first = state.mutual(positive(cursorDim), cell);
  if (first == noCell || state.headOf(cursorListDim, first) != first) return;
  const Cell refuge = refugeFrom(state, cell);
  edit.cut(positive(cursorDim), cell);
  dropCursor(edit, first, refuge);
}

[[noreturn]] void refuseSpan(std::string_view text) {
  throw Refused("{} is not a span of a scroll in this space, such as text.4:text.8", excerpt(text));
}

Span checkedSpan(const Space& space, std::string_view text) {
  const auto span = parseSpan(text);
  if (!span) refuseSpan(text);
  const auto scroll = space.findScroll(span->scroll);
  if (!scroll) throw Refused("this space has no scroll called {}", excerpt(span->scroll));
  const std::int64_t length = space.scrolls()[*scroll].scroll.length();
  if (span->last >= length)
    throw Refused("the span ends at {}, but the scroll at {}", span->last, length - 1);
  if (span->last < span->first - 1) {
    throw Refused("the span starts at {} and ends at {}; an empty one ends just before its start",
                  span->first, span->last);
  }
  return *span;
}

}  // namespace

void setNeighbour(Edit& edit, Slot side, Cell cell, Cell neighbour) {
  const State& state = edit.state();
  edit.prepare(dimOf(side));
  if (const Cell holder = state.get(facing(side), neighbour); holder != noCell && holder != cell) {
    throw Refused("cells/{}/{} already leads to {}; remove that link first",
                  printable(state.nameOf(neighbour)),
                  printable(state.space.dimensions.sideName(facing(side))), printable(state.nameOf(holder)));
  }
  edit.connect(dimOf(side), isPositive(side) ? cell : neighbour, isPositive(side) ? neighbour : cell);
}

void moveCursor(Edit& edit, Cell cell, Cell accursed) {
  if (edit.state().accursedBy(cell) == accursed) return;
  const Cell cursor = edit.state().cursorOf(cell);
  liftCursor(edit, cursor);
  dropCursor(edit, cursor, accursed);
  if (edit.state().accursedBy(cell) != accursed) {
    throw Refused("the cursor in cells/{}/d.cursor+ is not the head of its rank on d.cursor-list",
                  printable(edit.state().nameOf(accursed)));
  }
}

void deleteCell(Edit& edit, Cell cell) {
  const Space& space = edit.state().space;
  if (space.hasText(space.get(contentSlot, cell))) edit.setContent(cell, 0);
  liftCursor(edit, cell);
  clearOfCursors(edit, cell);
  for (Dim dim = 0; dim < space.dimensions.count(); ++dim) edit.excise(dim, cell);
  for (const auto& [side, stray] : space.oneSided) {
    if (space.get(side, stray) == cell) edit.cut(side, stray);
  }
  edit.setStanding(cell, {.isDeleted = true});
}

void addSpaceVersion(Edit& edit) {
  Dimensions& dimensions = edit.state().space.dimensions;
  const Dim dim = dimensions.ofName("d.gzz-space-version");
  if (dimensions[dim].isListed || edit.state().isOnRank(dim, homeCell)) return;
  const Cell cell = edit.newCell();
  edit.setText(cell, "2");
  edit.connect(dim, homeCell, cell);
}

Span parseSpanFile(const Space& space, std::string_view bytes) {
  return checkedSpan(space, trim(parseText(bytes)));
}

void screenSpanFile(const Space& space, std::string_view start) {
  const std::string lines = parseCompleteLines(start);
  const std::string whole = parseValueStart(start);
  const std::string_view text = trim(whole);
  if (!trim(lines).empty()) {
    checkedSpan(space, text);
    return;
  }
  const bool couldBe = std::ranges::any_of(space.scrolls(), [&](const NamedScroll& scroll) {
    return scroll.key.starts_with(text) || text.starts_with(scroll.key + '.');
  });
  if (!couldBe && !text.empty()) refuseSpan(text);
}

void setSpan(Edit& edit, Cell cell, const Span& span) {
  Space& space = edit.state().space;
  if (space.spanOf(space.get(contentSlot, cell)) == span) return;
  edit.setContent(cell, space.addContent(Tag::span, storeText(showSpan(span))));
}

}  // namespace relicfs::zigzag
