// Applies a saved outline as a difference, so that each line keeps its node and all that the outline does not
// show.
#pragma once

#include "../nodes/nodes.h"
#include "relicfs/tree/text/outline.h"

namespace relicfs::tioga {

// Makes the nodes below the root those that `saved` describes, changing no more than it must. Throws Refused.
Undo applyOutline(Model& model, Outline saved, Changes& changes);

}  // namespace relicfs::tioga
