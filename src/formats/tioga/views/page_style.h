// Says how a page draws a node: which element it is, and which of the formats in document.css it has.
#pragma once

#include "../paragraph.h"
#include "relicfs/tree/page/html.h"

namespace relicfs::tioga {

struct PageStyle {
  enum class Sort : std::uint8_t { prose, code, title, heading };

  Markup className;
  Sort sort = Sort::prose;
  // Of a heading, from 1.
  std::size_t level = 0;

  bool isTitled() const { return sort == Sort::title || sort == Sort::heading; }
};

// `depth` is 1 for the root's children.
PageStyle pageStyleOf(const ParagraphView& node, std::size_t depth, bool isProgram);

}  // namespace relicfs::tioga
