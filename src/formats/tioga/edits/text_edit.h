// Takes a saved text view, in any spelling, and applies it to a container or to bare text.
#pragma once

#include "../nodes/nodes.h"

namespace relicfs::tioga {

// Makes the document read as `bytes`, changing no more than it must. Throws Refused.
Undo applyText(Model& model, std::string_view bytes, Changes& changes);

}  // namespace relicfs::tioga
