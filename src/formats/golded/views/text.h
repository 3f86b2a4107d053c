// Shows a whole registry as one file of text.
#pragma once

#include "../model.h"
#include "relicfs/tree/model/node.h"

namespace relicfs::golded {

ValuePtr makeText(Model& model);

}  // namespace relicfs::golded
