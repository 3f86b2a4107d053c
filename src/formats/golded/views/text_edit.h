// Applies a saved text to a registry as a difference. Only the lines that differ are parsed, and an object
// keeps its name in the tree for as long as its line stays in place and that name still describes it.
#pragma once

#include <string_view>

#include "../model.h"
#include "relicfs/tree/model/changes.h"

namespace relicfs::golded {

// Throws Refused, with the line.
Undo saveText(Model& model, std::string_view bytes, Changes& changes);

}  // namespace relicfs::golded
