// Keeps a folder's ordered entries in order, under names that hold still while others come and go.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <ranges>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "relicfs/tree/names/position.h"

namespace relicfs {

// The order and the names of a folder's ordered entries, once it has been rearranged. Until then a format
// computes them with positionOf and indexOf, and keeps nothing. Changing one entry takes logarithmic time.
class Sequence {
 public:
  // The format's number for an entry. None stands twice in a sequence.
  using Item = std::uint32_t;
  // Where an entry stands: by position, then by arrival.
  using SortKey = std::pair<Position, std::uint64_t>;

  struct Entry {
    std::string name;
    Item item = 0;
  };

  // An entry that was taken out.
  struct Taken {
    SortKey place;
    Entry entry;
  };

  // `count` is how many entries the folder starts with; it fixes the width of the positions.
  explicit Sequence(std::size_t count = 0) : width_(positionWidth(count)) {}

  std::size_t size() const { return entries_.size(); }
  // Every Entry, in order.
  auto entries() const { return std::views::values(entries_); }
  // Goes through a folder that keeps here only what was put among `count` entries named by their places.
  // Gives `onPlace` the index of each of those, and `onItem` each item, in the folder's order.
  template <typename OnPlace, typename OnItem>
  void interleave(std::size_t count, const OnPlace& onPlace, const OnItem& onItem) const {
    std::size_t next = 0;
    for (const auto& [where, entry] : entries_) {
      while (next < count && next < where.first.whole) onPlace(next++);
      onItem(entry.item);
    }
    while (next < count) onPlace(next++);
  }

  std::optional<Item> find(std::string_view name) const;
  bool contains(Item item) const { return places_.contains(item); }
  // The next three take an item that it contains.
  const std::string& nameOf(Item item) const;
  std::optional<Item> before(Item item) const;
  std::optional<Item> after(Item item) const;

  // Adds an entry under a free name that starts with a position, after any with the same number.
  void insert(std::string name, Item item);
  // Adds an entry that nobody has named, right after `previous`, or first. It gets a position between its
  // neighbours', followed by `rest`.
  void insertAfter(std::optional<Item> previous, std::string_view rest, Item item);
  // The same for several in a row, each with its rest, spread so that their positions stay short.
  void insertAfter(std::optional<Item> previous, const std::vector<Entry>& rests);

  Taken take(Item item);
  // Puts an entry back in its old place. False if its name or its item is there already.
  bool restore(const Taken& taken);

 private:
  void place(SortKey place, Entry entry);

  std::map<SortKey, Entry> entries_;
  std::unordered_map<Item, SortKey> places_;
  std::size_t width_;
  std::uint64_t arrivals_ = 0;
  // The greatest whole position so far, so that a new last entry never has a removed one's number.
  std::uint64_t greatest_ = 0;
};

}  // namespace relicfs
