#include "geometry.h"

#include <numbers>

namespace relicfs::tioga::figures {
namespace {

constexpr double fullTurn = 2 * std::numbers::pi;

Segment cubicForConic(Point start, Point corner, Point end, double fraction) {
  const double reach = fraction * 4 / 3;
  return {end, true, start + (corner - start) * reach, end + (corner - end) * reach};
}

// One cubic for each quarter of a turn, or part of one.
Path curvesAround(Point centre, Point start, double sweep) {
  const int count =
      std::isnan(sweep) ? 1 : std::max(1, static_cast<int>(std::ceil(4 * std::abs(sweep) / fullTurn - 1e-6)));
  const Point step = std::exp(Point(0, sweep / count));
  const Point handle(0, std::tan(sweep / count / 4) * 4 / 3);
  Path curves;
  for (Point from = start - centre; std::ssize(curves) < count; from *= step) {
    const Point to = from * step;
    curves.push_back({centre + to, true, centre + from + from * handle, centre + to - to * handle});
  }
  return curves;
}

}  // namespace

Path arcThrough(Point start, Point via, Point end) {
  const Point toVia = via - start;
  const Point toEnd = end - start;
  if (start == end && start != via) return curvesAround(start + toVia / 2.0, start, fullTurn);
  const double bend = cross(toVia, toEnd);
  if (std::abs(bend) <= 1e-9 * std::abs(toVia) * std::abs(toEnd)) return {{via}, {end}};
  const Point centre = start + (std::norm(toVia) * toEnd - std::norm(toEnd) * toVia) / Point(0, 2 * bend);
  double sweep = std::arg((end - centre) / (start - centre));
  if (sweep * bend < 0) sweep += std::copysign(fullTurn, bend);
  return curvesAround(centre, start, sweep);
}

Path conicTowards(Point start, Point corner, Point end, double fraction) {
  if (fraction <= 0.5) return {cubicForConic(start, corner, end, fraction)};
  // A hyperbola is too sharp for one cubic, so it is cut at its apex.
  const Point before = start + (corner - start) * fraction;
  const Point after = end + (corner - end) * fraction;
  const Point apex = (before + after) / 2.0;
  const double each = 1 / (1 + std::sqrt(2 - 2 * fraction));
  return {cubicForConic(start, before, apex, each), cubicForConic(apex, after, end, each)};
}

Path rectangleAt(Point corner, Point size) {
  return {{corner}, {corner + size.real()}, {corner + size}, {corner + Point(0, size.imag())}};
}

double lengthOf(const Path& path) {
  constexpr int chords = 32;
  double length = 0;
  Point at = path.front().end;
  for (const Segment& segment : path) {
    const Point start = at;
    for (int chord = 1; segment.isCurve && chord < chords; ++chord) {
      const double t = 1.0 * chord / chords;
      const double s = 1 - t;
      const Point next = s * s * s * start +
                         3 * s * t * (s * segment.firstControl + t * segment.secondControl) +
                         t * t * t * segment.end;
      length += std::abs(next - at);
      at = next;
    }
    length += std::abs(segment.end - at);
    at = segment.end;
  }
  return length;
}

}  // namespace relicfs::tioga::figures
