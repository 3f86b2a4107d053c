// Shows a whole registry as one file of text.
#pragma once

#include "../model.h"
#include "relicfs/tree/node.h"

namespace relicfs::golded {

ValuePtr makeText(Model& model);

}  // namespace relicfs::golded
