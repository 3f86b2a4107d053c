// Shows a rank's texts as one file, and applies a saved one as a difference.
#include <algorithm>
#include <unordered_map>

#include "../bytes/encoding.h"
#include "../edits/edit.h"
#include "rank_node.h"
#include "relicfs/tree/model/limits.h"
#include "relicfs/tree/text/outline.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::zigzag {
namespace {

const std::string& outlineOf(const State& state, Rank& rank) {
  if (rank.outline) return *rank.outline;
  std::string text;
  for (const Cell cell : rank.members()) {
    appendOutlineItem(text, 0, state.textOf(cell), false);
    if (text.size() > limits::draftSize) {
      throw Error(EFBIG, "the limit for an outline is {} bytes", limits::draftSize);
    }
  }
  return rank.outline.emplace(std::move(text));
}

// The cell that each line of `after` had, in this outline or an earlier one.
Discards::Items knownCells(const State& state, Dim dim, const Discards& discards, const Outline& before,
                           const std::vector<Cell>& members, Outline& after) {
  return discards.itemsFor(
      after, matchOutlines(before, after), members, [&](Cell cell, const std::string& text) {
        return !state.deleted.contains(cell) && state.mutual(positive(dim), cell) == noCell &&
               state.mutual(negative(dim), cell) == noCell && state.textOf(cell) == text;
      });
}

// Makes `cells` the whole of a rank that held `members`. Links that stay are not touched.
void relink(Edit& edit, const Rank& rank, const std::vector<Cell>& members, const std::vector<Cell>& cells) {
  for (const Cell cell : members) {
    if (edit.state().mutual(positive(rank.dim), cell) != noCell) edit.cut(positive(rank.dim), cell);
  }
  for (std::size_t i = 1; i < cells.size(); ++i) edit.connect(rank.dim, cells[i - 1], cells[i]);
  if (rank.isRing && !cells.empty()) edit.connect(rank.dim, cells.back(), cells.front());
}

// Makes each cell show its line. A clone's goes to its original.
void setTexts(Edit& edit, const std::vector<Cell>& cells, const Outline& lines) {
  std::unordered_map<Cell, const OutlineItem*> lineOf;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const Cell original = edit.state().originalOf(cells[i]);
    const OutlineItem& first = *lineOf.try_emplace(original, &lines[i]).first->second;
    if (first.text != lines[i].text) {
      throw Refused("lines {} and {} both show the text of cell {}, as clones do; make them the same",
                    first.line, lines[i].line, printable(edit.state().nameOf(original)));
    }
    refusingAtLine(first.line, [&] { edit.setText(original, first.text); });
  }
}

class RankOutline final : public OfRank<Value> {
 public:
  using OfRank::OfRank;

  NodeId id() const override { return idAs(Role::outline); }
  Traits traits() const override { return {.readOnly = state().isPast(), .permanent = true}; }

  std::string read() const override { return std::string(text()); }
  std::uint64_t size() const override { return text().size(); }
  std::string readPart(std::uint64_t offset, std::size_t length) const override {
    return std::string(clip(text(), offset, length));
  }

  Undo write(std::string_view bytes, Changes& changes) override {
    const RankPtr old = rank();
    Outline lines = parseOutline(parseText(bytes, text()), 0);
    const std::vector<Cell> members = old->members();
    Edit edit(model());
    Outline before;
    for (const Cell cell : members) before.push_back({.text = state().textOf(cell)});
    Discards& discards = ranks().discardsOf(old->dim);
    const Discards::Items known = knownCells(state(), old->dim, discards, before, members, lines);
    std::vector<Cell> cells;
    for (const std::optional<Cell>& cell : known)
      cells.push_back(cell && !ranks().holdsElsewhere(*old, *cell) ? *cell : edit.newCell());
    if (cells != members) {
      relink(edit, *old, members, cells);
      const RankPtr successor = ranks().make(old->dim, old->name, cells, old->isRing);
      successor->edits = 1;
      edit.replace(old, successor);
    }
    setTexts(edit, cells, lines);
    Undo undo = edit.commit(changes);
    discards.note(before, members, known);
    return alsoForgetting(discards, std::move(undo));
  }

 private:
  std::string_view text() const {
    const RankPtr shown = rankIfAny();
    return shown ? std::string_view(outlineOf(state(), *shown)) : std::string_view();
  }
};

// As much of an outline's start as can be judged: a last line may still turn out to continue the one above.
std::string decidedPart(std::string_view start, std::string_view old) {
  std::string lines = parseCompleteLines(start, old);
  std::string all = parseValueStart(start, old);
  const std::size_t mark = all.find_first_not_of('\t', lines.size());
  return mark == std::string::npos || std::string_view(all).substr(mark) == "|" ? lines : all;
}

}  // namespace

ValuePtr makeOutline(ViewPtr view, const Rank& rank) {
  return std::make_shared<RankOutline>(std::move(view), rank);
}

void screenOutline(View& view, Rank& rank, std::string_view start) {
  // Each write brings the whole start again, so a long one is left to be judged once, at its close.
  constexpr std::size_t longestScreened = 4 * longestString;
  if (start.size() > longestScreened) return;
  for (const OutlineItem& item : parseOutline(decidedPart(start, outlineOf(view.state, rank)), 0)) {
    if (item.text.size() <= longestString / 2) continue;
    // A span may show more than a cell can hold.
    const auto showsIt = [&](Cell cell) { return view.state.textOf(cell).starts_with(item.text); };
    if (std::ranges::none_of(rank.members(), showsIt))
      refusingAtLine(item.line, [&] { storeText(item.text); });
  }
}

}  // namespace relicfs::zigzag
