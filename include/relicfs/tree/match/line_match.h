// Decides which old line each line of a saved text is, whether it was kept, moved, changed, split or joined.
// A line is known by its content, and place decides only between lines that nothing else tells apart.
// src/tree/match/README.md describes the steps.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

namespace relicfs {

// A line, a row or any other unit that a text is matched by.
struct MatchLine {
  // Without its indentation.
  std::string_view text;
  std::uint32_t level = 0;
  // How firmly an old line belongs with the one above. Of equal lines, a block that moves takes those that
  // are bound to it most firmly.
  std::uint32_t bond = 0;
  // Whether a new line shows no level, as a blank one does not.
  bool floating = false;
  // The old line that a new one is already known to be.
  std::optional<std::uint32_t> origin;
};

using MatchLines = std::vector<MatchLine>;

struct LineMatch {
  // Old lines in a row whose text went into new ones in a row: one of each for a changed line, several for a
  // split or a join. The first new one has the first old one as its origin.
  struct Rewrite {
    std::size_t oldStart;
    std::size_t oldCount;
    std::size_t newStart;
    std::size_t newCount;
  };

  // For each new line, the old one that it is. No old one is named twice; the rest are removed.
  std::vector<std::optional<std::uint32_t>> origins;
  // In the order of the new lines.
  std::vector<Rewrite> rewrites;
};

// Throws Refused where it would cost too much.
LineMatch matchLines(std::span<const MatchLine> before, std::span<const MatchLine> after);

}  // namespace relicfs
