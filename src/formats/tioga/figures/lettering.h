// Says which of the browser's fonts stands for a font of a figure, and which characters a string has in it.
#pragma once

#include <span>
#include <string>

#include "relicfs/tree/page/html.h"

namespace relicfs::tioga::figures {

// Nothing of a font's name is kept, so none can reach a page.
struct Face {
  enum class Letters : std::uint8_t { xerox, press, greek, math, arrows };

  Markup families = "Times,'Times New Roman','Liberation Serif',serif";
  // The width of a space, in ems.
  double space = 0.25;
  // How high the font is before any matrix, and how much larger ours must be to be as wide.
  double height = 1;
  double enlargement = 1;
  bool isBold = false;
  bool isItalic = false;
  Letters letters = Letters::press;
};

// `name` has its parts in lower case, and at least one.
Face faceNamed(std::span<const std::string> name);
std::u32string charactersOf(std::string_view string, const Face& face);

}  // namespace relicfs::tioga::figures
