#pragma once

#include "relicfs/tree/document.h"
#include "source.h"

namespace relicfs::aqua {

// The counts and the oddities of a source.
Report takeCensus(const Source& source);

}  // namespace relicfs::aqua
