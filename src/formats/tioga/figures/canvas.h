// Writes the marks that a figure makes as SVG.
#pragma once

#include <optional>

#include "allowance.h"
#include "lettering.h"
#include "pixels.h"

namespace relicfs::tioga::figures {

struct Outline {
  std::vector<Path> paths;
  bool isEvenOdd = false;
};

// What every mark has. A clip is a number that the canvas gave, or 0 for none.
struct Brush {
  Matrix matrix;
  Rgb colour = 0;
  std::size_t clip = 0;
};

struct Stroke {
  double width = 0;
  // In Interpress's numbers, from 0 to 2.
  std::size_t end = 0;
  std::size_t joint = 0;
  bool isClosed = false;
  std::vector<double> dashes;
  double dashOffset = 0;
};

// The page has its origin at the top left, and is measured in bp. Every mark may throw Undrawable.
class Canvas {
 public:
  // `figure` keeps the identifiers apart from those of a page's other figures.
  Canvas(Point size, std::size_t figure, Allowance& allowance);

  // The clip that is what the brush's own and the outline have in common.
  std::size_t narrow(const Brush& brush, const Outline& outline);
  void fill(const Brush& brush, const Outline& outline);
  void stroke(const Brush& brush, const Path& path, const Stroke& pen);
  void picture(const Brush& brush, const Pixels& pixels, const Palette& palette);

  // We know no font's widths, so strings that follow one another are one line, which the viewer spaces.
  // The brush's matrix leads from the font to the page, and its origin counts only at the start of a line.
  void write(const Brush& brush, const Face& face, std::u32string_view text, double spaceFactor);
  // Moves the line's next string.
  void skip(Point distance);
  // The next string starts a new line. If this one began at `start`, it is fitted to `length`.
  void endLine(Point start = {}, double length = 0);

  // The `svg` element.
  Html finish();

 private:
  struct Line {
    Matrix matrix;
    std::size_t clip = 0;
    Point gap;
    double length = 0;
    bool isEnded = false;
    // The marks that were made before it began. Those since, such as underlines, wait in `marks_`.
    Html before;
    Html spans;
  };
  struct Clip {
    std::size_t outer = 0;
    std::size_t depth = 0;
  };

  void closeLine();
  // Opens and closes groups until that clip is in force.
  Html& within(std::size_t clip);
  void enter(std::size_t clip);
  void addShape(Html& html, const Matrix& matrix, std::span<const Path> paths, bool isClosed);
  void charge();

  Point size_;
  std::int64_t figure_;
  Allowance& allowance_;
  std::size_t charged_ = 0;
  std::vector<Clip> clips_{{}};
  std::size_t clip_ = 0;
  std::optional<Line> line_;
  Html definitions_;
  Html marks_;
};

}  // namespace relicfs::tioga::figures
