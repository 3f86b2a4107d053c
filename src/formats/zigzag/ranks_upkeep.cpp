// Keeping the remembered ranks in step with edits.
#include <algorithm>

#include "ranks.h"

namespace relicfs::zigzag {
namespace {

Cell mappedOrSelf(const std::unordered_map<Cell, Cell>& map, Cell key) {
  const auto found = map.find(key);
  return found == map.end() ? key : found->second;
}

void reportContents(const Rank& rank, Changes& changes) {
  changes.addBelow(nodeId(Role::rank, rank.label, rank.dim));
  changes.add(nodeId(Role::outline, rank.label, rank.dim));
}

}  // namespace

void Ranks::install(const RankPtr& rank, Changes& changes) {
  const RankPtr namesake = named(rank->dim, rank->name);
  if (namesake) evict(namesake, changes);
  for (const Cell cell : rank->members()) {
    if (const RankPtr holder = holding(rank->dim, cell)) evict(holder, changes);
  }
  evictDisplaced(rank->dim, changes);
  rank->outline.reset();
  remember(rank);
  reportContents(*rank, changes);
  reportNames(rank->dim, changes);
}

void Ranks::evict(const RankPtr& rank, Changes& changes) {
  Known& of = known(rank->dim);
  for (const Cell cell : rank->members()) leave(*rank, cell);
  of.ranks[rank->label] = nullptr;
  const bool wasDisplaced = of.displaced.erase(rank->label) != 0;
  reportContents(*rank, changes);
  if (rank->isKept() || wasDisplaced) reportNames(rank->dim, changes);
  if (rank->isKept()) evictDisplaced(rank->dim, changes);
}

void Ranks::reread(const Rank& evicted, Changes& changes) {
  const std::vector<Cell> cells = evicted.members();
  const Dim dim = evicted.dim;
  if (cells.empty() || evicted.name == state_.nameOf(cells[0])) return;
  if (!startsLine(dim, cells[0]) && ringHead(dim, cells[0]) == noCell) return;
  const RankPtr rank = read(dim, evicted.name, cells[0]);
  rank->edits = 1;
  const bool isTaken = std::ranges::any_of(rank->cells, [&](Cell cell) {
    const RankPtr holder = holding(dim, cell);
    return holder && holder->isKept();
  });
  if (!isTaken) install(rank, changes);
}

void Ranks::join(const RankPtr& rank, Cell cell, Changes& changes) {
  if (const RankPtr holder = holding(rank->dim, cell); holder && holder != rank) evict(holder, changes);
  known(rank->dim).labelOfCell.set(cell, rank->label);
}

void Ranks::leave(const Rank& rank, Cell cell) {
  CellMap& labels = known(rank.dim).labelOfCell;
  if (labels.get(cell) == rank.label) labels.set(cell, 0);
}

void Ranks::forget(Changes& changes) {
  for (auto& [dim, of] : known_) {
    for (const RankPtr& rank : std::vector(of.ranks)) {
      if (rank && !rank->isKept()) evict(rank, changes);
    }
  }
}

void Ranks::evictDisplaced(Dim dim, Changes& changes) {
  Known& of = known(dim);
  for (const std::uint32_t label : std::set(of.displaced)) {
    if (const RankPtr rank = of.ranks[label]; rank && !rank->isKept()) evict(rank, changes);
  }
}

void Ranks::reportNames(Dim dim, Changes& changes) {
  changes.add(nodeId(Role::dimension, 0, dim));
  changes.add(nodeId(Role::outlineRanks, 0, dim));
}

void Ranks::reportOutline(Rank& rank, Changes& changes) {
  rank.outline.reset();
  changes.add(nodeId(Role::outline, rank.label, rank.dim));
}

void Ranks::reportText(Cell cell, Changes& changes) {
  for (const auto& of : known_) {
    if (const RankPtr rank = holding(of.first, cell)) reportOutline(*rank, changes);
  }
}

Cell Ranks::tokenOf(Dim dim, Cell cell) const { return mappedOrSelf(known_.at(dim).tokens, cell); }

Cell Ranks::cellOf(Dim dim, Cell token) const { return mappedOrSelf(known_.at(dim).cellsOfTokens, token); }

void Ranks::swapTokens(Dim dim, Cell a, Cell b) {
  Known& of = known(dim);
  for (const auto& [cell, token] : {std::pair(a, tokenOf(dim, b)), std::pair(b, tokenOf(dim, a))}) {
    of.tokens[cell] = token;
    of.cellsOfTokens[token] = cell;
  }
}

}  // namespace relicfs::zigzag
