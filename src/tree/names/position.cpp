#include "relicfs/tree/names/position.h"

#include <algorithm>

#include "relicfs/store/bytes.h"

namespace relicfs {

std::optional<PositionedName> splitPosition(std::string_view name) {
  constexpr std::size_t mostDigits = 15;
  const std::size_t digits = countDigits(name);
  if (digits == 0 || digits > mostDigits) return std::nullopt;
  PositionedName split{{}, name.substr(digits)};
  split.position.whole = parseDigits<std::uint64_t>(name.substr(0, digits)).value_or(0);
  if (const std::size_t decimals = split.rest.starts_with('.') ? countDigits(split.rest.substr(1)) : 0) {
    const std::string_view fraction = split.rest.substr(1, decimals);
    split.position.fraction = fraction.substr(0, fraction.find_last_not_of('0') + 1);
    split.rest.remove_prefix(1 + decimals);
  }
  if (!split.rest.empty() && split.rest[0] != '-' && split.rest[0] != '.') return std::nullopt;
  return split;
}

bool isPositionStem(std::string_view stem) {
  const auto split = splitPosition(stem);
  return split && (split->rest.empty() || split->rest.starts_with('-'));
}

std::size_t positionWidth(std::size_t count) {
  std::size_t width = 3;
  for (count /= 1000; count != 0; count /= 10) ++width;
  return width;
}

std::string showPosition(const Position& position, std::size_t width) {
  std::string text = std::to_string(position.whole);
  text.insert(0, width - std::min(width, text.size()), '0');
  if (!position.fraction.empty()) text += '.' + position.fraction;
  return text;
}

std::string positionOf(std::size_t index, std::size_t count) {
  return showPosition({index + 1, {}}, positionWidth(count));
}

std::optional<std::size_t> indexOf(std::string_view name, std::size_t count) {
  const std::size_t digits = countDigits(name);
  const std::size_t number = parseDigits<std::size_t>(name.substr(0, digits)).value_or(0);
  if (digits != positionWidth(count) || number == 0 || number > count) return std::nullopt;
  return number - 1;
}

}  // namespace relicfs
