// Spells what style commands have set as CSS declarations. document.css says how long a point is.
#pragma once

#include "relicfs/tree/page/html.h"
#include "values.h"

namespace relicfs::tioga::style {

Html& addLength(Html& css, double points);

// These give an attribute `style` with a space before it, or nothing.
// For a node's element: its spacing, colour and font.
Html blockStyle(const Values& values);
// For some of its characters: their box, and what they do not share with the node.
Html inlineStyle(const Values& values, const Values& node);

}  // namespace relicfs::tioga::style
