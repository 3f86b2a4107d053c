// Tells the stretches of a text that have only moved along with it, such as regions and runs of looks, from
// those that have come, gone or changed their extent.
#pragma once

#include <optional>
#include <vector>

#include "relicfs/tree/match/diff.h"

namespace relicfs {

struct TextStretch {
  std::size_t start = 0;
  std::size_t end = 0;

  auto operator<=>(const TextStretch&) const = default;
};

// Both are set if it has kept one of its ends.
struct StretchChange {
  std::optional<TextStretch> before;
  std::optional<TextStretch> after;
};

// `hunks` lead from the old text to the new. An end that touches a hunk may land anywhere in its new side.
std::vector<StretchChange> changedStretches(const Hunks& hunks, std::vector<TextStretch> before,
                                            std::vector<TextStretch> after);

}  // namespace relicfs
