// Declares the format of Tioga, the documents and program sources of Xerox Cedar.
#pragma once

#include "relicfs/tree/format.h"

namespace relicfs::tioga {

// The documents and program sources of Xerox Cedar.
const Format& format();

}  // namespace relicfs::tioga
