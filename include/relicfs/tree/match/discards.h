// Remembers the lines that saves of an outline have removed, so that a line which comes back gets its node
// again.
#pragma once

#include <functional>
#include <span>
#include <unordered_map>

#include "relicfs/tree/match/outline_match.h"
#include "relicfs/tree/match/recent_saves.h"

namespace relicfs {

// The nodes whose lines have been removed from an outline, so that a line which comes back, as after an undo
// or a cut and a paste, gets its node back.
class Discards {
 public:
  // The format's number for a node.
  using Item = std::uint32_t;
  using Items = std::vector<std::optional<Item>>;

  // For each line of `after`, the node that it keeps or gets back; none if it needs a new one. `items` are
  // the nodes of the old lines. `isFree` says whether a discarded node could come back and still has that
  // text.
  Items itemsFor(const Outline& after, const LineMatch& match, std::span<const Item> items,
                 const std::function<bool(Item, const std::string&)>& isFree) const;
  // Notes which of the old lines' nodes are not among `kept`.
  void note(const Outline& before, std::span<const Item> items, const Items& kept);

  // The same for what is known by any other hash than that of its text. `find` gives the latest that
  // `isFree`.
  struct Discard {
    std::uint64_t hash;
    Item item;
    std::optional<Item> previous;
  };
  void note(std::vector<Discard> discards);
  std::optional<Item> find(std::uint64_t hash, const std::function<bool(Item)>& isFree) const;

  // As in RecentSaves.
  std::uint64_t saves() const { return saves_.saves(); }
  void takeBack(std::uint64_t save);

 private:
  RecentSaves<std::vector<Discard>> saves_;
  // By their hash, the likeliest last.
  std::unordered_map<std::uint64_t, std::vector<Discard>> byText_;
};

}  // namespace relicfs
