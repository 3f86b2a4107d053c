#include "ranks.h"

#include <algorithm>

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

std::vector<Cell> Rank::members() const {
  if (!order) return cells;
  std::vector<Cell> all;
  for (const Sequence::Entry& entry : order->entries()) all.push_back(entry.item);
  return all;
}

Sequence& Rank::arrangement() {
  if (order) return *order;
  order.emplace(cells.size());
  for (std::size_t i = 0; i < cells.size(); ++i) order->insert(positionOf(i, cells.size()), cells[i]);
  cells = {};
  return *order;
}

std::vector<std::string> Ranks::names(Dim dim) {
  std::vector<std::string> all;
  for (const RankPtr& rank : kept(dim)) all.push_back(rank->name);
  const auto add = [&](Cell head) {
    const RankPtr rank = holding(dim, head);
    if (!rank || !rank->isKept()) all.push_back(nameFor(dim, head));
  };
  const std::vector<Cell> linked = state_.cellsWith(positive(dim));
  CellMap seen = state_.space.table(positive(dim)).blankCopy();
  // Marks the cells from one on, and gives the one that would head them as a ring.
  const auto pass = [&](Cell cell, bool isRing) {
    Cell head = cell;
    for (; cell != noCell && seen.get(cell) == 0; cell = state_.mutual(positive(dim), cell)) {
      seen.set(cell, 1);
      if (isRing) head = ringHeadOf(state_.space.names, head, cell);
    }
    return head;
  };
  for (const Cell cell : linked) {
    if (startsLine(dim, cell)) add(pass(cell, false));
  }
  for (const Cell cell : linked) {
    if (seen.get(cell) == 0 && state_.isOnRank(dim, cell)) add(pass(cell, true));
  }
  std::ranges::sort(all, {},
                    [](const std::string& name) { return std::pair(name.size(), std::string_view(name)); });
  return all;
}

RankPtr Ranks::find(Dim dim, std::string_view name) {
  if (RankPtr rank = named(dim, name)) return rank;
  Cell head = state_.cellNamed(name);
  if (head == noCell) head = state_.cellNamed(splitUse(name).plain);
  if (head == noCell || holding(dim, head) || nameFor(dim, head) != name) return nullptr;
  if (!startsLine(dim, head) && ringHead(dim, head) != head) return nullptr;
  RankPtr rank = read(dim, std::string(name), head);
  remember(rank);
  if (name != state_.nameOf(head)) known(dim).displaced.insert(rank->label);
  return rank;
}

RankPtr Ranks::through(Dim dim, Cell cell) {
  if (RankPtr rank = holding(dim, cell)) return rank;
  if (const Cell head = ringHead(dim, cell)) return find(dim, nameFor(dim, head));
  while (const Cell previous = state_.mutual(negative(dim), cell)) cell = previous;
  return startsLine(dim, cell) ? find(dim, nameFor(dim, cell)) : nullptr;
}

std::set<Cell> Ranks::headsAt(Dim dim, const std::vector<Cell>& cells) const {
  std::set<Cell> heads;
  // Many cells may share a long rank. For a few, noting the way would cost more than walking it again.
  std::unordered_set<Cell> seen;
  const bool areMany = cells.size() > 16;
  for (const Cell cell : cells) {
    if (startsLine(dim, cell)) heads.insert(cell);
    if (!seen.contains(cell)) heads.insert(ringHead(dim, cell, areMany ? &seen : nullptr));
  }
  heads.erase(noCell);
  return heads;
}

RankPtr Ranks::make(Dim dim, std::string name, std::vector<Cell> cells, bool isRing) {
  Known& of = known(dim);
  const auto [entry, isNew] = of.labels.try_emplace(name, static_cast<std::uint32_t>(of.ranks.size()));
  if (isNew) of.ranks.emplace_back();
  return std::make_shared<Rank>(Rank{dim, std::move(name), entry->second, isRing, std::move(cells)});
}

RankPtr Ranks::holding(Dim dim, Cell cell) const {
  const auto of = known_.find(dim);
  return of == known_.end() ? nullptr : of->second.ranks[of->second.labelOfCell.get(cell)];
}

bool Ranks::isInstalled(const RankPtr& rank) const { return named(rank->dim, rank->name) == rank; }

bool Ranks::matchesLinks(const Rank& rank) const {
  const std::vector<Cell> cells = rank.members();
  if (cells.empty()) return true;
  Cell previous = rank.isRing ? cells.back() : noCell;
  for (const Cell cell : cells) {
    if (!state_.exists(cell) || state_.mutual(negative(rank.dim), cell) != previous) return false;
    previous = cell;
  }
  return rank.isRing || state_.mutual(positive(rank.dim), previous) == noCell;
}

std::vector<RankPtr> Ranks::kept(Dim dim) const {
  std::vector<RankPtr> all;
  if (const auto of = known_.find(dim); of != known_.end()) {
    std::ranges::copy_if(of->second.ranks, std::back_inserter(all),
                         [](const RankPtr& rank) { return rank && rank->isKept(); });
  }
  return all;
}

std::size_t Ranks::memory() const {
  std::size_t bytes = 0;
  for (const auto& [dim, of] : known_)
    bytes += 2 * of.labelOfCell.memory() + 2 * sizeof(Rank) * of.ranks.size();
  return bytes;
}

Ranks::Known& Ranks::known(Dim dim) {
  const auto [of, isNew] = known_.try_emplace(dim);
  if (isNew && !state_.isPast()) of->second.labelOfCell = state_.space.table(positive(dim)).blankCopy();
  return of->second;
}

RankPtr Ranks::named(Dim dim, std::string_view name) const {
  const auto of = known_.find(dim);
  if (of == known_.end()) return nullptr;
  const auto label = of->second.labels.find(name);
  return label == of->second.labels.end() ? nullptr : of->second.ranks[label->second];
}

RankPtr Ranks::read(Dim dim, std::string name, Cell first) {
  std::vector<Cell> cells = state_.cellsFrom(dim, first);
  const bool isRing = state_.mutual(positive(dim), cells.back()) == first;
  return make(dim, std::move(name), std::move(cells), isRing);
}

Cell Ranks::ringHead(Dim dim, Cell cell, std::unordered_set<Cell>* seen) const {
  // Walks both ways, so that a cell near either end of a long rank costs little.
  Cell ahead = cell;
  Cell behind = cell;
  do {
    ahead = state_.mutual(positive(dim), ahead);
    behind = state_.mutual(negative(dim), behind);
    if (ahead == noCell || behind == noCell) return noCell;
    if (seen != nullptr) seen->insert({ahead, behind});
  } while (ahead != cell);
  Cell head = cell;
  while ((ahead = state_.get(positive(dim), ahead)) != cell)
    head = ringHeadOf(state_.space.names, head, ahead);
  return head;
}

bool Ranks::startsLine(Dim dim, Cell cell) const {
  return state_.mutual(negative(dim), cell) == noCell && state_.mutual(positive(dim), cell) != noCell;
}

std::string Ranks::nameFor(Dim dim, Cell head) const {
  const std::string plain = state_.nameOf(head);
  std::string name = plain;
  for (std::size_t use = 2;; ++use) {
    const RankPtr holder = named(dim, name);
    if (!holder || !holder->isKept()) return name;
    name = joinUse({plain, use});
  }
}

void Ranks::remember(const RankPtr& rank) {
  Known& of = known(rank->dim);
  of.ranks[rank->label] = rank;
  if (state_.isPast()) return;
  for (const Cell cell : rank->members()) of.labelOfCell.set(cell, rank->label);
}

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
