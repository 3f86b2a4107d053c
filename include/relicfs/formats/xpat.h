// Declares the format of XPAT's dictionaries and region files.
#pragma once

#include "relicfs/tree/format.h"

namespace relicfs::xpat {

// The data dictionaries, region files and exported match sets of the search engine XPAT.
const Format& format();

}  // namespace relicfs::xpat
