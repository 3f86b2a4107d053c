#include "canvas.h"

#include <array>

#include "relicfs/tree/text/text.h"

namespace relicfs::tioga::figures {
namespace {

// Places need more digits than lengths, since a matrix may enlarge their errors.
Html& addNumber(Html& html, double number, int digits = 6) {
  if (!(std::abs(number) < 1e30)) throw Undrawable("one of its numbers is out of range");
  return html.decimal(std::abs(number) < 1e-12 ? 0 : number, digits);
}

Html& addPoint(Html& html, Point point) {
  return addNumber(addNumber(html, point.real(), 7).markup(" "), point.imag(), 7);
}

Html& addAttribute(Html& html, Markup name, double value, int digits = 6) {
  return addNumber(html.markup(" ").markup(name).markup("=\""), value, digits).markup("\"");
}

Html& addColour(Html& html, Markup name, Rgb colour) {
  return html.markup(" ").markup(name).markup("=\"").colour(colour).markup("\"");
}

Html& addTransform(Html& html, const Matrix& matrix) {
  addPoint(html.markup(" transform=\"matrix("), matrix.across).markup(" ");
  addPoint(html, matrix.up).markup(" ");
  return addPoint(html, matrix.origin).markup(")\"");
}

}  // namespace

Canvas::Canvas(Point size, std::size_t figure, Allowance& allowance)
    : size_(size), figure_(static_cast<std::int64_t>(figure)), allowance_(allowance) {}

void Canvas::charge() {
  const std::size_t size =
      definitions_.size() + marks_.size() + (line_ ? line_->before.size() + line_->spans.size() : 0);
  allowance_.takeBytes(size - std::exchange(charged_, size));
}

void Canvas::enter(std::size_t clip) {
  std::vector<std::size_t> entered;
  for (std::size_t common = clip; common != clip_;) {
    if (clips_[common].depth > clips_[clip_].depth) {
      entered.push_back(std::exchange(common, clips_[common].outer));
    } else {
      marks_.markup("</g>");
      clip_ = clips_[clip_].outer;
    }
  }
  for (; !entered.empty(); entered.pop_back()) {
    marks_.markup("<g clip-path=\"url(#clip-").number(figure_).markup("-");
    marks_.number(static_cast<std::int64_t>(entered.back())).markup(")\">");
  }
  clip_ = clip;
}

void Canvas::closeLine() {
  if (!line_) return;
  Html& html = line_->before;
  addTransform(html.markup("<text xml:space=\"preserve\""), line_->matrix);
  if (line_->length > 0) addAttribute(html, "textLength", line_->length);
  html.markup(">").append(line_->spans).markup("</text>\n").append(marks_);
  marks_ = std::move(html);
  line_.reset();
}

Html& Canvas::within(std::size_t clip) {
  enter(clip);
  charge();
  return marks_;
}

void Canvas::addShape(Html& html, const Matrix& matrix, std::span<const Path> paths, bool isClosed) {
  html.markup("<path d=\"");
  for (const Path& path : paths) {
    for (const Segment& segment : path) {
      if (segment.isCurve) {
        addPoint(html.markup("C"), segment.firstControl).markup(" ");
        addPoint(html, segment.secondControl).markup(" ");
      } else {
        html.markup(&segment == path.data() ? Markup("M") : Markup("L"));
      }
      addPoint(html, segment.end);
      charge();
    }
    if (isClosed) html.markup("Z");
  }
  addTransform(html.markup("\""), matrix);
}

std::size_t Canvas::narrow(const Brush& brush, const Outline& outline) {
  if (clips_[brush.clip].depth == deepestCall)
    throw Undrawable("it has more than {} clips at once", deepestCall);
  definitions_.markup("<clipPath id=\"clip-")
      .number(figure_)
      .markup("-")
      .number(std::ssize(clips_))
      .markup("\">");
  addShape(definitions_, brush.matrix, outline.paths, true);
  if (outline.isEvenOdd) definitions_.markup(" clip-rule=\"evenodd\"");
  definitions_.markup("/></clipPath>\n");
  charge();
  clips_.push_back({brush.clip, clips_[brush.clip].depth + 1});
  return clips_.size() - 1;
}

void Canvas::fill(const Brush& brush, const Outline& outline) {
  addShape(within(brush.clip), brush.matrix, outline.paths, true);
  if (outline.isEvenOdd) marks_.markup(" fill-rule=\"evenodd\"");
  addColour(marks_, "fill", brush.colour).markup("/>\n");
}

void Canvas::stroke(const Brush& brush, const Path& path, const Stroke& pen) {
  static constexpr std::array<Markup, 3> ends{"square", "butt", "round"};
  static constexpr std::array<Markup, 3> joints{"miter", "bevel", "round"};
  constexpr double hairline = 0.25;
  if (brush.matrix.scale() == 0) return;
  addShape(within(brush.clip), brush.matrix, {&path, 1}, pen.isClosed);
  addColour(marks_.markup(" fill=\"none\""), "stroke", brush.colour);
  addAttribute(marks_, "stroke-width", pen.width > 0 ? pen.width : hairline / brush.matrix.scale());
  marks_.markup(" stroke-linecap=\"").markup(ends.at(pen.end));
  marks_.markup("\" stroke-linejoin=\"").markup(joints.at(pen.joint)).markup("\"");
  if (!pen.dashes.empty()) {
    marks_.markup(" stroke-dasharray=\"");
    for (const double& dash : pen.dashes)
      addNumber(&dash == pen.dashes.data() ? marks_ : marks_.markup(" "), dash);
    addAttribute(marks_.markup("\""), "stroke-dashoffset", pen.dashOffset);
  }
  marks_.markup("/>\n");
}

void Canvas::picture(const Brush& brush, const Pixels& pixels, const Palette& palette) {
  // Starting a compressor costs as much as a small picture does.
  constexpr std::size_t overhead = 2048;
  allowance_.takeBytes(overhead + pixels.sampleCount());
  addAttribute(within(brush.clip).markup("<image"), "width", static_cast<double>(pixels.width));
  addAttribute(marks_, "height", static_cast<double>(pixels.lines));
  addTransform(marks_, pixels.matrix.then(brush.matrix));
  marks_.markup(" href=\"data:image/png;base64,").text(encodePng(pixels, palette)).markup("\"/>\n");
}

void Canvas::write(const Brush& brush, const Face& face, std::u32string_view text, double spaceFactor) {
  const double size = brush.matrix.scale();
  // SVG's glyphs stand on an axis that points down.
  const Matrix upright{brush.matrix.across / size, -brush.matrix.up / size, brush.matrix.origin};
  if (!line_ || line_->isEnded || line_->clip != brush.clip ||
      std::abs(line_->matrix.across - upright.across) + std::abs(line_->matrix.up - upright.up) > 0.01) {
    closeLine();
    enter(brush.clip);
    line_ = Line{.matrix = upright, .clip = brush.clip, .before = std::exchange(marks_, {})};
  }
  Html& span = line_->spans;
  span.markup("<tspan font-family=\"").markup(face.families).markup("\"");
  if (face.isBold) span.markup(" font-weight=\"bold\"");
  if (face.isItalic) span.markup(" font-style=\"italic\"");
  if (const Point gap = std::exchange(line_->gap, {}); gap != Point()) {
    const double area = cross(line_->matrix.across, line_->matrix.up);
    addAttribute(span, "dx", cross(gap, line_->matrix.up) / area, 5);
    addAttribute(span, "dy", cross(line_->matrix.across, gap) / area, 5);
  }
  const double drawn = size * face.enlargement;
  if (spaceFactor != 1) addAttribute(span, "word-spacing", (spaceFactor - 1) * face.space * drawn, 5);
  addColour(addAttribute(span, "font-size", drawn, 5), "fill", brush.colour);
  std::string utf8;
  for (const char32_t character : text) appendUtf8(utf8, character);
  span.markup(">").text(utf8).markup("</tspan>");
  charge();
}

void Canvas::skip(Point distance) {
  if (line_) line_->gap += distance;
}

void Canvas::endLine(Point start, double length) {
  if (!line_ || line_->isEnded) return;
  line_->isEnded = true;
  if (line_->matrix.origin == start) line_->length = length;
}

Html Canvas::finish() {
  closeLine();
  within(0);
  Html svg;
  addNumber(svg.markup("<svg xmlns=\"http://www.w3.org/2000/svg\" width=\""), size_.real());
  addNumber(svg.markup("pt\" height=\""), size_.imag());
  addPoint(svg.markup("pt\" viewBox=\"0 0 "), size_).markup("\" stroke-miterlimit=\"10\">\n");
  svg.append(definitions_).append(marks_).markup("</svg>");
  return svg;
}

}  // namespace relicfs::tioga::figures
