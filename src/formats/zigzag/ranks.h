// Finds and names the ranks of a state, and keeps those that have been seen in step with edits.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "relicfs/tree/match/discards.h"
#include "relicfs/tree/model/sequence.h"
#include "state.h"

namespace relicfs::zigzag {

// A rank as its folder shows it.
struct Rank {
  Dim dim = 0;
  std::string name;
  // Tells the ranks of one dimension apart; it goes with the name.
  std::uint32_t label = 0;
  bool isRing = false;
  // Its cells as they were read. Their positions are their names, until `order` takes over.
  std::vector<Cell> cells;
  std::optional<Sequence> order;
  // The edits made through its folder. Once there is one it keeps its name, whatever its head and length.
  std::size_t edits = 0;
  // Its outline, if that has been read and is still right.
  std::optional<std::string> outline;

  bool isKept() const { return edits != 0; }
  std::vector<Cell> members() const;
  // The names of its entries, for rearranging them.
  Sequence& arrangement();
};

using RankPtr = std::shared_ptr<Rank>;

// The ranks of one state. They are read from its links when first looked up, and remembered, so that an edit
// can tell which of the folders that anybody has seen it changes.
class Ranks {
 public:
  explicit Ranks(const State& state) : state_(state) {}

  // The names of a dimension's ranks, the shorter first.
  std::vector<std::string> names(Dim dim);
  // Null if there is none of that name.
  RankPtr find(Dim dim, std::string_view name);
  // The rank that a cell is on, or null.
  RankPtr through(Dim dim, Cell cell);
  // The heads of the ranks through these cells, as far as a change to just their links can make or unmake
  // one.
  std::set<Cell> headsAt(Dim dim, const std::vector<Cell>& cells) const;

  // The rest serves edits of the present.

  // A rank that is not yet installed.
  RankPtr make(Dim dim, std::string name, std::vector<Cell> cells, bool isRing);
  // The remembered rank that holds a cell, or null.
  RankPtr holding(Dim dim, Cell cell) const;
  // Whether another remembered rank of that one's dimension holds a cell, as one of a single cell can.
  bool holdsElsewhere(const Rank& rank, Cell cell) const {
    const RankPtr holder = holding(rank.dim, cell);
    return holder && holder.get() != &rank;
  }
  // The cells that outlines have taken out of a dimension's ranks.
  Discards& discardsOf(Dim dim) { return discards_[dim]; }
  bool isInstalled(const RankPtr& rank) const;
  // Whether the links are as a rank shows them.
  bool matchesLinks(const Rank& rank) const;
  std::vector<RankPtr> kept(Dim dim) const;

  // Remembers a rank, in place of any with its name or one of its cells.
  void install(const RankPtr& rank, Changes& changes);
  void evict(const RankPtr& rank, Changes& changes);
  // Replaces an evicted rank by what the links now make of it, if its name should outlast that.
  void reread(const Rank& evicted, Changes& changes);
  // Notes that a cell has come into an installed rank, or left it.
  void join(const RankPtr& rank, Cell cell, Changes& changes);
  void leave(const Rank& rank, Cell cell);
  // Forgets every rank that is not kept.
  void forget(Changes& changes);

  // Reports that a dimension's ranks have other names.
  static void reportNames(Dim dim, Changes& changes);
  static void reportOutline(Rank& rank, Changes& changes);
  // Reports the outlines that show a cell's text.
  void reportText(Cell cell, Changes& changes);

  // An entry in a rank is known by a token, which stays with it when it moves and when it is pointed at
  // another cell. Each cell has one on each dimension.
  Cell tokenOf(Dim dim, Cell cell) const;
  Cell cellOf(Dim dim, Cell token) const;
  void swapTokens(Dim dim, Cell a, Cell b);

  std::size_t memory() const;

 private:
  // What is remembered of one dimension.
  struct Known {
    std::map<std::string, std::uint32_t, std::less<>> labels;
    // By label; null where a name is not in use.
    std::vector<RankPtr> ranks{nullptr};
    CellMap labelOfCell;
    // The ranks whose head's name is taken by a kept one.
    std::set<std::uint32_t> displaced;
    std::unordered_map<Cell, Cell> tokens;
    std::unordered_map<Cell, Cell> cellsOfTokens;
  };

  Known& known(Dim dim);
  RankPtr named(Dim dim, std::string_view name) const;
  // The cells from `first` on, to the rank's end or once round it.
  RankPtr read(Dim dim, std::string name, Cell first);
  // The head of the ring that a cell is on, or `noCell`. Adds the cells that it passes to `seen`.
  Cell ringHead(Dim dim, Cell cell, std::unordered_set<Cell>* seen = nullptr) const;
  bool startsLine(Dim dim, Cell cell) const;
  std::string nameFor(Dim dim, Cell head) const;
  void remember(const RankPtr& rank);
  void evictDisplaced(Dim dim, Changes& changes);

  const State& state_;
  std::map<Dim, Discards> discards_;
  std::map<Dim, Known> known_;
};

}  // namespace relicfs::zigzag
