// Has the points, matrices and paths of a figure, and the curves into which arcs and conics turn.
#pragma once

#include <complex>
#include <vector>

namespace relicfs::tioga::figures {

using Point = std::complex<double>;

// The signed area that two vectors span.
inline double cross(Point a, Point b) { return a.real() * b.imag() - a.imag() * b.real(); }

// An affine map: where the two unit vectors go, and where the origin does.
struct Matrix {
  Point across{1, 0};
  Point up{0, 1};
  Point origin;

  static Matrix scaling(double x, double y) { return {{x, 0}, {0, y}}; }
  Point turn(Point vector) const { return across * vector.real() + up * vector.imag(); }
  Point place(Point point) const { return turn(point) + origin; }
  Matrix then(const Matrix& next) const { return {next.turn(across), next.turn(up), next.place(origin)}; }
  // By how much it lengthens a line, on average.
  double scale() const { return std::sqrt(std::abs(cross(across, up))); }
};

// A line, or a cubic curve. A path's first segment only says where it starts.
struct Segment {
  Point end;
  bool isCurve = false;
  Point firstControl;
  Point secondControl;
};

using Path = std::vector<Segment>;

// These give the segments that follow `start`.
Path arcThrough(Point start, Point via, Point end);
// `fraction` says how far from the middle of its chord towards the corner the curve gets.
Path conicTowards(Point start, Point corner, Point end, double fraction);

Path rectangleAt(Point corner, Point size);
double lengthOf(const Path& path);

}  // namespace relicfs::tioga::figures
