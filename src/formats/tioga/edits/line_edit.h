// Applies the changed lines of a saved text as a difference, so that each line keeps all that the text does
// not show.
#pragma once

#include "../views/lines.h"

namespace relicfs::tioga {

// `before` is the present text, with its `map`. `after` is as it would be shown, with a line feed after each
// line. Throws Refused.
Undo applyLines(Model& model, const TextMap& map, std::string_view before, std::string_view after,
                Changes& changes);

}  // namespace relicfs::tioga
