#include "relicfs/tree/position.h"

#include <algorithm>
#include <charconv>

namespace relicfs {
namespace {

std::size_t countDigits(std::string_view text) {
  std::size_t count = 0;
  while (count < text.size() && text[count] >= '0' && text[count] <= '9') ++count;
  return count;
}

// 0 if it is too large.
std::uint64_t valueOfDigits(std::string_view digits) {
  std::uint64_t value = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), value);
  return value;
}

}  // namespace

std::optional<PositionedName> splitPosition(std::string_view name) {
  constexpr std::size_t mostDigits = 15;
  const std::size_t digits = countDigits(name);
  if (digits == 0 || digits > mostDigits) return std::nullopt;
  PositionedName split{{}, name.substr(digits)};
  split.position.whole = valueOfDigits(name.substr(0, digits));
  if (const std::size_t decimals = split.rest.starts_with('.') ? countDigits(split.rest.substr(1)) : 0) {
    const std::string_view fraction = split.rest.substr(1, decimals);
    split.position.fraction = fraction.substr(0, fraction.find_last_not_of('0') + 1);
    split.rest.remove_prefix(1 + decimals);
  }
  if (!split.rest.empty() && split.rest[0] != '-' && split.rest[0] != '.') return std::nullopt;
  return split;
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
  const std::size_t number = valueOfDigits(name.substr(0, digits));
  if (digits != positionWidth(count) || number == 0 || number > count) return std::nullopt;
  return number - 1;
}

}  // namespace relicfs
