// Shows a registry's text as a web page, with a swatch beside each colour.
#pragma once

#include "../model.h"
#include "relicfs/tree/model/node.h"

namespace relicfs::golded {

// `name` is that of the registry's file.
ValuePtr makePage(Model& model, std::string name);

}  // namespace relicfs::golded
