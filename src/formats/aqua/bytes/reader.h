#pragma once

#include "source.h"

namespace relicfs::aqua {

// Checks a whole file and indexes it, in one pass. Throws Damaged.
Source read(BlobPtr file);

}  // namespace relicfs::aqua
