#include "rank_edits.h"

#include "edit.h"
#include "relicfs/tree/model/error.h"

namespace relicfs::zigzag {
namespace {

Cell firstOf(const Sequence& order) { return order.size() == 0 ? noCell : order.entries().front().item; }
Cell lastOf(const Sequence& order) { return order.size() == 0 ? noCell : order.entries().back().item; }

// For a cell in a ring. Edit::commit would refuse it too, but only after the rank's folder has changed.
void requireAllowedInRing(const Model& model, const Rank& rank, Cell cell) {
  if (rank.dim == masterDim && cell == homeCell && !model.cameWithMasterRing)
    throw Refused("{}", masterRingFault);
}

// Links a cell to the entries beside its own.
void splice(Edit& edit, Rank& rank, Cell cell) {
  const Sequence& order = rank.arrangement();
  const Cell previous = order.before(cell).value_or(rank.isRing ? lastOf(order) : noCell);
  const Cell next = order.after(cell).value_or(rank.isRing ? firstOf(order) : noCell);
  if (previous != noCell) edit.connect(rank.dim, previous, cell);
  if (next != noCell) edit.connect(rank.dim, cell, next);
}

void reportEntries(Rank& rank, Changes& changes) {
  changes.add(nodeId(Role::rank, rank.label, rank.dim));
  // In a folder that mkdir made, the link is hidden until it is reported.
  changes.add(nodeId(Role::outlineLink, rank.label, rank.dim));
  Ranks::reportOutline(rank, changes);
}

void beginThrough(Edit& edit, const RankPtr& rank, Changes& changes) {
  edit.through(rank);
  ++rank->edits;
  reportEntries(*rank, changes);
}

// Takes a cell out of the place that it has, on its way into a rank. The rank that it leaves may lose its
// name, which the edit cannot tell if the cell is a head before and after.
void release(Edit& edit, const Ranks& ranks, Dim dim, Cell cell, Changes& changes) {
  const RankPtr holder = ranks.holding(dim, cell);
  if (edit.state().isOnRank(dim, cell) && !(holder && holder->isKept())) Ranks::reportNames(dim, changes);
  edit.excise(dim, cell);
}

// Takes back beginThrough. A rank that is no longer kept must be called by its head again.
void endThrough(View& view, const RankPtr& rank, Changes& changes) {
  reportEntries(*rank, changes);
  if (--rank->edits != 0 || rank->name == view.state.nameOf(rank->members().front())) return;
  view.ranks.evict(rank, changes);
  Ranks::reportNames(rank->dim, changes);
}

}  // namespace

void insertEntry(Model& model, const RankPtr& rank, std::string_view name, Cell cell, const RankPtr& from,
                 Changes& changes) {
  if (rank->isRing) requireAllowedInRing(model, *rank, cell);
  Edit edit(model);
  edit.prepare(rank->dim);
  beginThrough(edit, rank, changes);
  if (from && from != rank) beginThrough(edit, from, changes);
  release(edit, model.present->ranks, rank->dim, cell, changes);
  for (const RankPtr& holder : {rank, from}) {
    if (holder && holder->arrangement().contains(cell)) holder->arrangement().take(cell);
  }
  rank->arrangement().insert(std::string(name), cell);
  splice(edit, *rank, cell);
  edit.commit(changes);
  Ranks& ranks = model.present->ranks;
  if (from) ranks.leave(*from, cell);
  ranks.join(rank, cell, changes);
}

void replaceEntry(Model& model, const RankPtr& rank, Cell old, Cell cell, Changes& changes) {
  if (cell == old) return;
  if (rank->isRing) requireAllowedInRing(model, *rank, cell);
  Edit edit(model);
  edit.prepare(rank->dim);
  beginThrough(edit, rank, changes);
  Sequence& order = rank->arrangement();
  release(edit, model.present->ranks, rank->dim, cell, changes);
  edit.excise(rank->dim, old);
  if (order.contains(cell)) order.take(cell);
  Sequence::Taken entry = order.take(old);
  entry.entry.item = cell;
  order.restore(entry);
  splice(edit, *rank, cell);
  edit.commit(changes);
  Ranks& ranks = model.present->ranks;
  ranks.leave(*rank, old);
  ranks.join(rank, cell, changes);
  ranks.swapTokens(rank->dim, old, cell);
  changes.add(nodeId(Role::entry, ranks.tokenOf(rank->dim, cell), rank->dim));
}

Undo removeEntry(Model& model, const RankPtr& rank, Cell cell, Changes& changes) {
  Edit edit(model);
  beginThrough(edit, rank, changes);
  Sequence& order = rank->arrangement();
  const auto beside = std::pair(order.before(cell), order.after(cell));
  edit.excise(rank->dim, cell);
  Undo undo = edit.commit(changes);
  model.present->ranks.leave(*rank, cell);
  return [&model, rank, beside, wasRing = rank->isRing, taken = order.take(cell),
          undo = std::move(undo)](Changes& undone) {
    View& view = *model.present;
    const Cell gone = taken.entry.item;
    const bool isFree = view.state.exists(gone) && !view.state.isOnRank(rank->dim, gone) &&
                        !view.ranks.holding(rank->dim, gone);
    Sequence& entries = rank->arrangement();
    if (!isFree || !view.ranks.isInstalled(rank) || rank->isRing != wasRing || !entries.restore(taken))
      return false;
    if (std::pair(entries.before(gone), entries.after(gone)) != beside || !undo(undone)) {
      entries.take(gone);
      return false;
    }
    view.ranks.join(rank, gone, undone);
    endThrough(view, rank, undone);
    return true;
  };
}

void requireRingAllowed(const Model& model, const Rank& rank) {
  for (const Cell cell : rank.members()) requireAllowedInRing(model, rank, cell);
}

Undo setRing(Model& model, const RankPtr& rank, bool isRing, Changes& changes) {
  if (isRing) requireRingAllowed(model, *rank);
  Edit edit(model);
  if (isRing) edit.prepare(rank->dim);
  beginThrough(edit, rank, changes);
  const auto endsOf = [](Rank& of) { return std::pair(lastOf(of.arrangement()), firstOf(of.arrangement())); };
  const auto ends = endsOf(*rank);
  if (ends.first != noCell && isRing) edit.connect(rank->dim, ends.first, ends.second);
  if (ends.first != noCell && !isRing) edit.cut(positive(rank->dim), ends.first);
  rank->isRing = isRing;
  return [&model, rank, isRing, endsOf, ends, undo = edit.commit(changes)](Changes& undone) {
    View& view = *model.present;
    if (!view.ranks.isInstalled(rank) || rank->isRing != isRing || endsOf(*rank) != ends || !undo(undone)) {
      return false;
    }
    rank->isRing = !isRing;
    endThrough(view, rank, undone);
    return true;
  };
}

}  // namespace relicfs::zigzag
