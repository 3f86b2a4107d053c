// Gives things small numbers by their hashes, so that they can index arrays.
#pragma once

#include <cstdint>
#include <vector>

namespace relicfs::matching {

// Stands for no line, text, word or token.
constexpr std::uint32_t none = UINT32_MAX;

// The hash of a sequence, from that of its start and its next item.
constexpr std::uint64_t hashOn(std::uint64_t hash, std::uint64_t item) {
  hash = (hash + item + 1) * 0x9E3779B97F4A7C15U;
  return hash ^ (hash >> 29);
}

class Numbering {
 public:
  // The numbers count from 0, in the order in which the hashes are first added.
  std::uint32_t add(std::uint64_t hash) {
    if (2 * hashes_.size() >= slots_.size()) grow();
    std::uint32_t& number = slots_[slotOf(hash)];
    if (number == none) {
      number = size();
      hashes_.push_back(hash);
    }
    return number;
  }
  // Gives `none` for a hash that has not been added.
  std::uint32_t find(std::uint64_t hash) const { return slots_.empty() ? none : slots_[slotOf(hash)]; }
  std::uint32_t size() const { return static_cast<std::uint32_t>(hashes_.size()); }

  // Forgets all, and makes room for `count`.
  void restart(std::size_t count) {
    hashes_.clear();
    std::size_t size = leastSlots;
    while (size <= 2 * count) size *= 2;
    slots_.assign(size, none);
  }

 private:
  static constexpr std::size_t leastSlots = 32;

  std::size_t slotOf(std::uint64_t hash) const {
    const std::size_t mask = slots_.size() - 1;
    auto slot = static_cast<std::size_t>((hash * 0x9E3779B97F4A7C15U) >> 32) & mask;
    while (slots_[slot] != none && hashes_[slots_[slot]] != hash) slot = (slot + 1) & mask;
    return slot;
  }

  void grow() {
    slots_.assign(slots_.empty() ? leastSlots : 2 * slots_.size(), none);
    for (std::uint32_t number = 0; number < size(); ++number) slots_[slotOf(hashes_[number])] = number;
  }

  std::vector<std::uint32_t> slots_;
  std::vector<std::uint64_t> hashes_;
};

}  // namespace relicfs::matching
