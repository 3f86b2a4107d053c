// Draws the artwork of a node: an Interpress figure, or a rule.
#pragma once

#include "../paragraph.h"
#include "allowance.h"
#include "relicfs/tree/page/html.h"

namespace relicfs::tioga::figures {

struct Drawing {
  // An `svg` element. Where there is a failure, it is a box that gives it.
  Html svg;
  // Why the figure cannot be drawn; empty if it can.
  std::string failure;
};

bool isFigure(const ParagraphView& node);
// `number` is its place among the document's figures.
Drawing drawFigure(const ParagraphView& node, std::size_t number, Allowance& allowance);
// An `svg` element; none unless the node is a rule.
std::optional<Html> drawRule(const ParagraphView& node);

}  // namespace relicfs::tioga::figures
