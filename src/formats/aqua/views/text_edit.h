// Makes the edit that a saved text asks for, under the same rules as an edit of the tree.
#pragma once

#include <string_view>

#include "../model.h"
#include "relicfs/tree/model/changes.h"

namespace relicfs::aqua {

// Throws Refused, with the line.
Undo saveText(Model& model, std::string_view bytes, Changes& changes);
// The same for a caller that will not take it back, which is quicker.
void applyText(Model& model, std::string_view bytes, Changes& changes);

}  // namespace relicfs::aqua
