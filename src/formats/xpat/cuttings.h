// Defines what is remembered of deleted text, so that its regions come back when it is pasted in again.
#pragma once

#include <string>
#include <vector>

#include "relicfs/tree/match/recent_saves.h"
#include "spans.h"

namespace relicfs::xpat {

using SetIndex = std::uint32_t;

// A passage that was deleted with all of its regions.
struct Cutting {
  struct Region {
    SetIndex set;
    // Where it was kept.
    std::uint32_t numbering;
    Slot slot;
    // These count from the start of the passage. A match has no length.
    std::uint32_t offset;
    std::uint32_t length;
  };

  std::string text;
  std::vector<Region> regions;
};

using Cuttings = RecentSaves<std::vector<Cutting>>;

}  // namespace relicfs::xpat
