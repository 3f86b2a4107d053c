// Applies the saved text of a whole space as one edit, and makes a new space from such a text.
#pragma once

#include <string_view>

#include "../model.h"

namespace relicfs::zigzag {

// `old` is the text as it reads now. Throws Refused, with the line.
Undo saveSpaceText(Model& model, std::string_view old, std::string_view bytes, Changes& changes);

// The files of a space with one timestamp. A scroll is made of what the text's spans show of it. Throws
// Refused, with the line.
SavePlan packSpaceText(std::string_view bytes, Time now);

}  // namespace relicfs::zigzag
