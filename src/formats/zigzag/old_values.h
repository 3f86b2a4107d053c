// Notes what slots held before they were changed.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <map>
#include <optional>

#include "cells.h"
#include "dimensions.h"

namespace relicfs::zigzag {

// One slot of one cell.
struct Place {
  Slot slot = contentSlot;
  Cell cell = noCell;

  auto operator<=>(const Place&) const = default;
};

// A slot that has its old value again is no longer among them. Neighbouring cells are kept together, since
// one save of a table may change millions.
class OldValues {
 public:
  // Call this before a slot goes from `present` to `next`.
  void note(Place place, std::uint32_t present, std::uint32_t next) {
    if (present == next) return;
    const auto page = pages_.try_emplace(pageOf(place)).first;
    const std::uint32_t bit = 1U << place.cell % pageLength;
    std::uint32_t& old = page->second.values[place.cell % pageLength];
    if ((page->second.used & bit) == 0) {
      old = present;
      page->second.used |= bit;
    } else if (old == next) {
      page->second.used &= ~bit;
      if (page->second.used == 0) pages_.erase(page);
    }
  }

  std::optional<std::uint32_t> find(Place place) const {
    const auto page = pages_.find(pageOf(place));
    if (page == pages_.end() || (page->second.used >> place.cell % pageLength & 1) == 0) return std::nullopt;
    return page->second.values[place.cell % pageLength];
  }
  bool empty() const { return pages_.empty(); }
  void clear() { pages_.clear(); }

  // Calls visit(place, old) for each, in the order of the places.
  template <typename Visit>
  void forEach(const Visit& visit) const {
    for (const auto& [first, page] : pages_) {
      for (std::uint32_t rest = page.used; rest != 0; rest &= rest - 1) {
        const auto index = static_cast<Cell>(std::countr_zero(rest));
        visit(Place{first.slot, first.cell + index}, page.values[index]);
      }
    }
  }

 private:
  static constexpr Cell pageLength = 16;

  struct Page {
    std::uint32_t used = 0;
    std::array<std::uint32_t, pageLength> values{};
  };

  static Place pageOf(Place place) { return {place.slot, place.cell - place.cell % pageLength}; }

  std::map<Place, Page> pages_;
};

}  // namespace relicfs::zigzag
