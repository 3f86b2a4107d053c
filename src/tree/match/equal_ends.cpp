#include "relicfs/tree/match/equal_ends.h"

#include <algorithm>

namespace relicfs {
namespace {

// The greatest length up to `most` that is made of stretches for which `isEqual(start, length)` holds.
template <typename IsEqual>
std::size_t equalLength(std::size_t most, const IsEqual& isEqual) {
  std::size_t length = 0;
  for (const std::size_t step : {4096, 64, 1}) {
    while (length + step <= most && isEqual(length, step)) length += step;
  }
  return length;
}

}  // namespace

EqualEnds equalEnds(std::string_view before, std::string_view after) {
  const std::size_t shorter = std::min(before.size(), after.size());
  std::size_t head = equalLength(shorter, [&](std::size_t start, std::size_t length) {
    return before.substr(start, length) == after.substr(start, length);
  });
  head = before.substr(0, head).rfind('\n') + 1;
  std::size_t tail = equalLength(shorter - head, [&](std::size_t start, std::size_t length) {
    return before.substr(before.size() - start - length, length) ==
           after.substr(after.size() - start - length, length);
  });
  const auto startsLine = [&](std::string_view text) {
    return text.size() == tail || text[text.size() - tail - 1] == '\n';
  };
  if (!startsLine(before) || !startsLine(after)) {
    const std::size_t end = before.find('\n', before.size() - tail);
    tail = end == std::string_view::npos ? 0 : before.size() - end - 1;
  }
  return {head, tail};
}

}  // namespace relicfs
