// Shows a graph's text as a web page.
#pragma once

#include "../model.h"
#include "relicfs/tree/model/node.h"

namespace relicfs::aqua {

// `name` is that of the graph's file.
ValuePtr makePage(Model& model, std::string name);

}  // namespace relicfs::aqua
