// Knows where regions start and end, and reads a change so that it does the least harm to them.
#pragma once

#include <string_view>
#include <vector>

#include "../spans.h"
#include "relicfs/tree/match/diff.h"

namespace relicfs::xpat {

// Offsets count from the start of the whole text, unless they come with the `origin` that they count from.
class Placer {
 public:
  explicit Placer(const std::vector<Span>& regions);

  // Whether a region starts or ends at one of these offsets or between them.
  bool hasEdge(std::uint64_t from, std::uint64_t to) const;
  // For each of these offsets, which ascend, how many regions have text on both sides of it.
  std::vector<std::uint32_t> depthsAt(const std::vector<std::uint32_t>& offsets, std::uint64_t origin) const;

  // The same difference as `found`. Where a change could be read as made in several places, as when one of
  // many tagged paragraphs is deleted, it takes the reading that cuts the fewest regions.
  Hunks place(std::string_view before, std::string_view after, const Hunks& found,
              std::uint64_t origin) const;

 private:
  struct Edge {
    std::uint32_t at;
    Span region;
  };

  // How far to move the stretch at `start`, which may move `back` bytes to the left and `forth` to the right.
  std::int64_t bestMove(std::int64_t start, std::int64_t length, std::int64_t back, std::int64_t forth) const;

  std::vector<Edge> edges_;
};

}  // namespace relicfs::xpat
