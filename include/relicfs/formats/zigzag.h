// Declares the format of GZigZag spaces.
#pragma once

#include "relicfs/tree/format.h"

namespace relicfs::zigzag {

// The spaces of GZigZag 0.6: folders of GZZ0 streams.
const Format& format();

}  // namespace relicfs::zigzag
