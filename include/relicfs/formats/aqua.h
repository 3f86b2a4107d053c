// Declares the format of AqUa SimpleData, the object graphs of the language Cel.
#pragma once

#include "relicfs/tree/format.h"

namespace relicfs::aqua {

// AqUa SimpleData, the object graphs and compiled modules of the language Cel.
const Format& format();

}  // namespace relicfs::aqua
