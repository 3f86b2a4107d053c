#include "css.h"

#include <algorithm>
#include <cmath>

namespace relicfs::tioga::style {
namespace {

struct Colour {
  // Red, green and blue, from 0 to 1.
  std::array<double, 3> parts{};

  std::uint32_t code() const {
    std::uint32_t rgb = 0;
    for (const double part : parts) rgb = rgb << 8 | static_cast<std::uint32_t>(std::lround(255 * part));
    return rgb;
  }

  // These two are as the Web Content Accessibility Guidelines define them.
  double luminance() const {
    const auto linear = [](double c) {
      return c <= 0.04045 ? c / 12.92 : std::pow((c + 0.055) / 1.055, 2.4);
    };
    return 0.2126 * linear(parts[0]) + 0.7152 * linear(parts[1]) + 0.0722 * linear(parts[2]);
  }
  double contrastWith(const Colour& other) const {
    const double ratio = (luminance() + 0.05) / (other.luminance() + 0.05);
    return std::max(ratio, 1 / ratio);
  }

  // Mixed with white or black until it has that contrast.
  Colour legibleOn(const Colour& ground, double contrast) const {
    constexpr int steps = 20;
    const double far = ground.luminance() < 0.18 ? 1 : 0;
    Colour mixed = *this;
    for (int step = 1; step <= steps && mixed.contrastWith(ground) < contrast; ++step) {
      for (std::size_t i = 0; i < 3; ++i) mixed.parts.at(i) = std::lerp(parts.at(i), far, 1.0 * step / steps);
    }
    return mixed;
  }
};

// `first` is the hue, which the saturation and the brightness follow.
Colour colourOf(const Values& values, Parameter first) {
  const auto part = [&](std::size_t i) {
    return std::clamp(values[static_cast<Parameter>(static_cast<std::size_t>(first) + i)], 0.0, 1.0);
  };
  const auto channel = [&](double offset) {
    const double sector = std::fmod(offset + 6 * part(0), 6);
    return part(2) * (1 - part(1) * std::clamp(std::min(sector, 4 - sector), 0.0, 1.0));
  };
  return {{channel(5), channel(3), channel(1)}};
}

bool hasColour(const Values& values) { return values.isSet(Parameter::textBrightness); }

void addTextColour(Html& css, const Values& values) {
  // The darker of the grounds in page.css by day, and the lighter by night.
  constexpr Colour day{{0.99, 0.99, 0.98}};
  constexpr Colour night{{0.14, 0.15, 0.16}};
  const Colour colour = colourOf(values, Parameter::textHue);
  const bool isBlack = std::ranges::max(colour.parts) < 0.1;
  // By day only what could not be seen at all is changed.
  const Colour byDay = colour.contrastWith(day) < 1.2 ? colour.legibleOn(day, 3) : colour;
  css.markup("--day:").colour(byDay.code());
  css.markup(";--night:").colour(colour.legibleOn(night, isBlack ? 11 : 5).code()).markup(";");
}

double sizeOf(const Values& values) { return std::clamp(values[Parameter::size], 4.0, 96.0); }

void addFamily(Html& css, Family family) {
  static constexpr std::array<Markup, 4> families{"", "font-family:var(--serif);", "font-family:var(--sans);",
                                                  "font-family:var(--mono);"};
  css.markup(families.at(static_cast<std::size_t>(family)));
}

void addSpacing(Html& css, const Values& values) {
  using enum Parameter;
  // The page's lines are a quarter further apart than Cedar's.
  if (values.isSet(leading))
    css.markup("line-height:")
        .decimal(std::clamp(1.25 * values[leading] / sizeOf(values), 1.0, 8.0))
        .markup(";");
  const auto addGap = [&](Markup name, Parameter which) {
    if (values.isSet(which))
      addLength(css.markup(name), std::max(0.0, values[which] - values[leading])).markup(";");
  };
  addGap("margin-top:", topLeading);
  addGap("margin-bottom:", bottomLeading);
  if (values.isSet(tabStops) && values[tabStops] > 0)
    addLength(css.markup("tab-size:"), values[tabStops]).markup(";");
}

// No indent takes more than half of a narrow window.
void addIndents(Html& css, const Values& values) {
  using enum Parameter;
  const auto addIndent = [&](Markup name, double points) {
    addLength(css.markup(name).markup(":min(40vw,"), std::max(0.0, points)).markup(");");
  };
  if (values.isSet(firstIndent) || values.isSet(restIndent)) {
    addIndent("--first", values[leftIndent] + values[firstIndent]);
    addIndent("--rest", values[leftIndent] + values[restIndent]);
    css.markup("padding-left:var(--rest);text-indent:calc(var(--first) - var(--rest));");
  } else if (values[leftIndent] > 0) {
    // A border leaves the format's own padding as it is.
    addIndent("border-left:solid transparent;border-left-width", values[leftIndent]);
  }
  if (values[rightIndent] > 0) addIndent("padding-right", values[rightIndent]);
  if (values[lineLength] > 0)
    addLength(css.markup("max-width:"), std::max(values[lineLength], 72.0)).markup(";");
}

Html asAttribute(const Html& css) {
  Html attribute;
  if (css.size() != 0) attribute.markup(" style=\"").append(css).markup("\"");
  return attribute;
}

}  // namespace

Html& addLength(Html& css, double points) {
  return css.markup("calc(").decimal(std::clamp(points, -2e3, 2e3)).markup("*var(--pt))");
}

Html blockStyle(const Values& values) {
  static constexpr std::array<Markup, 5> alignments{"", "text-align:left;", "text-align:center;",
                                                    "text-align:right;", "text-align:justify;"};
  Html css;
  if (hasColour(values)) addTextColour(css, values);
  if (values.isSet(Parameter::size))
    css.markup("font-size:calc(").decimal(sizeOf(values) / basicSize).markup("*var(--size));");
  addFamily(css, values.family);
  css.markup(alignments.at(static_cast<std::size_t>(values.alignment)));
  addSpacing(css, values);
  addIndents(css, values);
  return asAttribute(css);
}

Html inlineStyle(const Values& values, const Values& node) {
  using enum Parameter;
  Html css;
  const Colour ink = colourOf(values, textHue);
  if (values[backgroundAscent] + values[backgroundDescent] > 0) {
    const Colour ground = colourOf(values, backgroundHue);
    css.markup("background:")
        .colour(ground.code())
        .markup(";color:")
        .colour(ink.legibleOn(ground, 4.5).code())
        .markup(";");
  } else if (hasColour(values) && (!hasColour(node) || ink.code() != colourOf(node, textHue).code())) {
    addTextColour(css, values);
  }
  if (values.isSet(size) && sizeOf(values) != sizeOf(node))
    css.markup("font-size:").decimal(sizeOf(values) / sizeOf(node)).markup("em;");
  if (values.family != node.family) addFamily(css, values.family);
  if (values[vShift] != 0)
    addLength(css.markup("vertical-align:"), std::clamp(values[vShift], -72.0, 72.0)).markup(";");
  if (values[outlineBoxThickness] > 0) {
    addLength(css.markup("border:solid max(1px,"), std::min(values[outlineBoxThickness], 12.0)).markup(");");
    addLength(css.markup("padding:0 "), std::clamp(values[outlineBoxBearoff], 0.0, 36.0)).markup(";");
  }
  return asAttribute(css);
}

}  // namespace relicfs::tioga::style
