// Declares the format of the registries and presets of the editor GoldED.
#pragma once

#include "relicfs/tree/format.h"

namespace relicfs::golded {

// The registries and presets of the Amiga editor GoldED.
const Format& format();

}  // namespace relicfs::golded
