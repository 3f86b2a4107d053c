// Holds what style commands have set for a node, or for some of its characters.
#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <vector>

namespace relicfs::tioga::style {

// The size of a paragraph's type in the standard style.
constexpr double basicSize = 10;

// Those up to `restIndent` are set afresh by every format. The others reach a node's descendants.
enum class Parameter : std::uint8_t {
  size,
  leading,
  topLeading,
  bottomLeading,
  tabStops,
  firstIndent,
  restIndent,
  leftIndent,
  rightIndent,
  lineLength,
  vShift,
  textHue,
  textSaturation,
  textBrightness,
  backgroundHue,
  backgroundSaturation,
  backgroundBrightness,
  backgroundAscent,
  backgroundDescent,
  outlineBoxThickness,
  outlineBoxBearoff,
  // These are kept only because programs compute with them.
  leftMargin,
  rightMargin,
  count
};

enum class Family : std::uint8_t { unset, serif, sans, fixed };
enum class Alignment : std::uint8_t { unset, left, centre, right, justified };

class Values {
 public:
  Values() {
    assume(Parameter::size, basicSize);
    assume(Parameter::backgroundBrightness, 1);
  }

  double operator[](Parameter which) const { return numbers_.at(static_cast<std::size_t>(which)); }
  // Whether a command gave it. Otherwise it is the standard style's, which the page's style sheet draws.
  bool isSet(Parameter which) const { return isSet_[static_cast<std::size_t>(which)]; }
  bool isStandard() const {
    return isSet_.none() && stops.empty() && family == Family::unset && alignment == Alignment::unset;
  }

  void assume(Parameter which, double value) {
    numbers_.at(static_cast<std::size_t>(which)) = static_cast<float>(value);
    isSet_[static_cast<std::size_t>(which)] = false;
  }
  void set(Parameter which, double value) {
    assume(which, value);
    isSet_[static_cast<std::size_t>(which)] = true;
  }

  // The list that `tabStop` makes, sorted.
  std::vector<float> stops;
  Family family = Family::unset;
  Alignment alignment = Alignment::unset;

 private:
  std::array<float, static_cast<std::size_t>(Parameter::count)> numbers_{};
  std::bitset<static_cast<std::size_t>(Parameter::count)> isSet_;
};

}  // namespace relicfs::tioga::style
