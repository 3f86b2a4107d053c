// Parses, compares and spells the positions with which the names of ordered entries start.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace relicfs {

// The number that an ordered entry's name starts with.
struct Position {
  std::uint64_t whole = 0;
  // The digits after the point, without final zeros.
  std::string fraction;

  auto operator<=>(const Position&) const = default;
};

// A name split after its position.
struct PositionedName {
  Position position;
  // Empty, or from the dash or the suffix's dot on.
  std::string_view rest;
};

// None unless the name is a position alone, or one followed by a dash or a dot.
std::optional<PositionedName> splitPosition(std::string_view name);

// Whether a name without its suffix is a position, perhaps with a hint.
bool isPositionStem(std::string_view stem);

// The digits in the positions of a folder that starts with `count` entries.
std::size_t positionWidth(std::size_t count);
std::string showPosition(const Position& position, std::size_t width);
// The position, as text, of entry `index` (from 0) in a folder of `count` that has not been rearranged.
std::string positionOf(std::size_t index, std::size_t count);
// The index of the only entry of such a folder that could have this name. The caller compares the rest.
std::optional<std::size_t> indexOf(std::string_view name, std::size_t count);

}  // namespace relicfs
