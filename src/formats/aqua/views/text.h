// Shows a whole graph as one file of text.
#pragma once

#include "../model.h"
#include "relicfs/tree/model/node.h"

namespace relicfs::aqua {

ValuePtr makeText(Model& model);

}  // namespace relicfs::aqua
