// Counts what a source holds, and finds what the original would refuse or mangle in it, for `relicfs check`.
#pragma once

#include "bytes/source.h"
#include "relicfs/tree/model/document.h"

namespace relicfs::aqua {

// The counts and the oddities of a source.
Report takeCensus(const Source& source);

}  // namespace relicfs::aqua
