#include "figure.h"

#include "../style/words.h"
#include "machine.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::tioga::figures {
namespace {

std::string_view valueOf(const ParagraphView& node, std::string_view property) {
  const std::string_view* value = node.property(property);
  return value == nullptr ? std::string_view() : *value;
}

// The length in bp whose name stands that many words after its number, as in `3 mm xmax` (2) or
// `length: 2 in` (-1).
std::optional<double> lengthNamed(std::string_view text, std::string_view name, int distance) {
  const std::string lower = lowerCase(text);
  std::vector<std::string_view> words;
  for (std::string_view rest = lower; !trim(rest).empty();) words.push_back(style::takeWord(rest));
  const std::ptrdiff_t at = std::ranges::find(words, name) - words.begin();
  if (at == std::ssize(words) || at - distance < 0 || at - distance + 1 >= std::ssize(words))
    return std::nullopt;
  const auto number = style::numberOf(words[at - distance]);
  const auto unit = style::pointsIn(words[at - distance + 1]);
  return number && unit ? std::optional(*number * *unit / style::bigPoint) : std::nullopt;
}

Html boxSaying(std::string_view failure) {
  const auto width = static_cast<std::int64_t>(std::max<std::size_t>(240, 24 + 6 * failure.size()));
  Html svg;
  svg.markup("<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"").number(width);
  svg.markup("pt\" height=\"56pt\" viewBox=\"0 0 ").number(width);
  svg.markup(
      " 56\" font-family=\"sans-serif\" font-size=\"10\">\n"
      "<rect width=\"100%\" height=\"100%\" fill=\"#fff\" stroke=\"#000\"/>\n"
      "<text x=\"12\" y=\"24\" font-weight=\"bold\">This figure cannot be drawn:</text>\n<text x=\"12\" "
      "y=\"40\">");
  svg.text(failure).markup("</text>\n</svg>");
  return svg;
}

}  // namespace

bool isFigure(const ParagraphView& node) { return valueOf(node, "Artwork") == "Interpress"; }

Drawing drawFigure(const ParagraphView& node, std::size_t number, Allowance& allowance) {
  constexpr double metre = 72 / 0.0254;
  const auto bound = [&](std::string_view name) {
    return lengthNamed(valueOf(node, "Bounds"), name, 2).value_or(0);
  };
  const Point least(bound("xmin"), bound("ymin"));
  const Point size = Point(bound("xmax"), bound("ymax")) - least;
  try {
    allowance.startFigure();
    Canvas canvas(size, number, allowance);
    runMaster(valueOf(node, "Interpress"),
              {{metre, 0}, {0, -metre}, {-least.real(), least.imag() + size.imag()}}, canvas, allowance);
    if (size.real() <= 0 || size.imag() <= 0) throw Undrawable("its property Bounds gives it no area");
    return {canvas.finish()};
  } catch (const Undrawable& failure) {
    return {boxSaying(failure.what()), failure.what()};
  }
}

std::optional<Html> drawRule(const ParagraphView& node) {
  if (valueOf(node, "Artwork") != "Rule") return std::nullopt;
  const double thickness = std::clamp(lengthNamed(node.text, "thickness:", -1).value_or(1), 0.1, 1e3);
  const std::optional<double> length = lengthNamed(node.text, "length:", -1);
  Html svg;
  svg.markup("<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"");
  length ? svg.decimal(std::clamp(*length, 0.0, 1e4)).markup("pt") : svg.markup("100%");
  svg.markup("\" height=\"").decimal(thickness);
  svg.markup("pt\"><rect width=\"100%\" height=\"100%\" fill=\"currentColor\"/></svg>");
  return svg;
}

}  // namespace relicfs::tioga::figures
