// Bounds what figures may cost. A figure is a program, and can call itself.
#pragma once

#include <cstddef>

#include "relicfs/tree/model/error.h"
#include "relicfs/tree/model/limits.h"

namespace relicfs::tioga::figures {

// Says why a figure cannot be drawn.
class Undrawable : public Damaged {
 public:
  using Damaged::Damaged;
};

constexpr std::size_t deepestCall = 100;

// One serves the figures that are drawn together, so that many small ones cannot do what one may not. The
// longest real figure takes under 50,000 steps.
class Allowance {
 public:
  void startFigure() {
    steps_.figure = 0;
    bytes_.figure = 0;
  }
  // A step is a token, or a piece of a path or a frame that is gone through. These throw Undrawable.
  void takeSteps(std::size_t count) { steps_.take(count, 2'000'000, "steps"); }
  // Of SVG, and one for each sample of a picture.
  void takeBytes(std::size_t count) {
    bytes_.take(count, 32 * limits::mebibyte, "bytes of drawing and pixels");
  }

 private:
  struct Tally {
    void take(std::size_t count, std::size_t most, const char* what) {
      constexpr std::size_t fullFigures = 4;
      if (count > most - figure) throw Undrawable("it takes more than {} {}", most, what);
      figure += count;
      all += count;
      if (all > fullFigures * most)
        throw Undrawable("with the figures before it, it takes more than {} {}", fullFigures * most, what);
    }

    std::size_t figure = 0;
    std::uint64_t all = 0;
  };

  Tally steps_;
  Tally bytes_;
};

}  // namespace relicfs::tioga::figures
