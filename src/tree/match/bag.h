// Counts the keys of one text, to find those that other texts share with it.
#pragma once

#include "numbering.h"

namespace relicfs::matching {

class Bag {
 public:
  // Empties it, and makes room for `count` keys.
  void restart(std::size_t count) {
    numbers_.restart(count);
    entries_.clear();
  }
  void add(std::uint64_t key) {
    const std::uint32_t number = numbers_.add(key);
    if (number == entries_.size()) entries_.emplace_back();
    ++entries_[number].count;
  }

  // False if no such key is left.
  bool take(std::uint64_t key) {
    const std::uint32_t number = numbers_.find(key);
    if (number == none) return false;
    Entry& entry = entries_[number];
    if (entry.filling != filling_) entry = {entry.count, 0, filling_};
    if (entry.taken == entry.count) return false;
    ++entry.taken;
    return true;
  }
  // Puts back all that has been taken.
  void refill() { ++filling_; }

 private:
  struct Entry {
    std::uint32_t count = 0;
    std::uint32_t taken = 0;
    // `taken` holds only until the next refill.
    std::uint32_t filling = 0;
  };

  Numbering numbers_;
  std::vector<Entry> entries_;
  std::uint32_t filling_ = 0;
};

}  // namespace relicfs::matching
