// Reads the words, numbers and units of Cedar's style language, in which the bounds of a figure are written
// too.
#pragma once

#include <optional>
#include <string_view>

namespace relicfs::tioga::style {

// In points of 1/72.27 inch, as every length here.
constexpr double inch = 72.27;
constexpr double bigPoint = inch / 72;

// Takes off the next word. A `"string"`, a `(name)` and a `{body}` are one each. Empty at the end.
std::string_view takeWord(std::string_view& program);
std::optional<double> numberOf(std::string_view word);
// None unless it is a unit that does not depend on the font.
std::optional<double> pointsIn(std::string_view unit);

}  // namespace relicfs::tioga::style
