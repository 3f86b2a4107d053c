// Checks the bytes of a file, and notes where its objects are.
#pragma once

#include "source.h"

namespace relicfs::aqua {

// Checks a whole file and indexes it, in one pass. Throws Damaged.
Source read(BlobPtr file);

}  // namespace relicfs::aqua
