// Packs bytes with zstd, as a difference from other bytes where there are any.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace relicfs {

// What is done to both sides first. One inserted word moves every later offset in a table of them, and
// changes only one of the steps from each to the next. The numbers are stored.
enum class DeltaFilter : std::uint8_t { none = 0, bigEndianSteps = 1, littleEndianSteps = 2 };

struct Delta {
  DeltaFilter filter = DeltaFilter::none;
  std::string data;
};

Delta makeDelta(std::string_view base, std::string_view bytes);
// None unless it gives `size` bytes.
std::optional<std::string> applyDelta(std::string_view base, DeltaFilter filter, std::string_view data,
                                      std::size_t size);

}  // namespace relicfs
