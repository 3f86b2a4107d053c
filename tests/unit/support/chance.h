#pragma once

#include <rapidcheck.h>

#include <string>
#include <string_view>

// Draws for property tests. RapidCheck seeds and shrinks them.
namespace relicfs::test {

// A number from 0 to below `count`.
inline std::size_t below(std::size_t count) {
  return *rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, count));
}

template <typename Items>
const auto& oneOf(const Items& items) {
  return *std::next(std::begin(items), static_cast<std::ptrdiff_t>(below(std::size(items))));
}

// Up to `most` of the pieces, in a row.
inline std::string someOf(std::initializer_list<std::string_view> pieces, std::size_t most) {
  std::string text;
  for (std::size_t count = below(most + 1); count != 0; --count) text += oneOf(pieces);
  return text;
}

}  // namespace relicfs::test
