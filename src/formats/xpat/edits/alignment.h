// Reads a saved text as passages of the old one, each of which may have moved and changed.
#pragma once

#include "placer.h"

namespace relicfs::xpat {

// The part of the text that a save compares.
struct Stretch {
  std::string_view before;
  std::string_view after;
  // Where both start in the whole text.
  std::size_t origin = 0;
};

// A stretch of the old text and the one that it became. Both count from the origin.
struct Passage : Hunk {
  // They count from the passage's start, and may touch each other.
  Hunks changes;
  // Whether it is among those that keep their order.
  bool stays = true;
};

// In the old order. What lies between them has been deleted or inserted. If nothing has moved, there is one,
// which is the whole stretch.
using Passages = std::vector<Passage>;

// Pairs whole lines, and then the words within each pair. Throws Refused.
Passages alignByLines(const Stretch& stretch, const Placer& placer);
// Pairs words in their order, whatever lines they are in. That follows a text whose lines were broken anew.
Passages alignByWords(const Stretch& stretch, const Placer& placer);

}  // namespace relicfs::xpat
