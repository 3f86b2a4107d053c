// Turns a figure's arrays of pixels into PNG.
#pragma once

#include <cstdint>
#include <string>

#include "geometry.h"

namespace relicfs::tioga::figures {

// As 0xRRGGBB.
using Rgb = std::uint32_t;

// A colour model in which each sample runs evenly from black to white.
struct Levels {
  double white = 255;
  double black = 0;

  // From 0 to 255.
  std::uint8_t of(double sample) const;
};

struct Pixels {
  std::size_t lines = 0;
  std::size_t width = 0;
  // 1 or 3, with a byte for each sample; 0 for packed bits.
  std::size_t channels = 0;
  bool isInterleaved = false;
  // From a column and a row of the PNG.
  Matrix matrix;
  std::string_view data;

  std::size_t sampleCount() const { return lines * width * std::max<std::size_t>(channels, 1); }
  // Throws Undrawable unless the data has the size that the rest says.
  void check() const;
};

// How the samples of an array become colours.
struct Palette {
  Levels levels;
  // Of bits: the colour of a 1, and whether a 0 is transparent rather than white.
  Rgb ink = 0;
  bool isClear = false;
};

// The PNG file, in base 64. Throws Undrawable.
std::string encodePng(const Pixels& pixels, const Palette& palette);

}  // namespace relicfs::tioga::figures
