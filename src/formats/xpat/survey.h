// Counts what a database holds and finds what is odd in it, for `relicfs check`.
#pragma once

#include "database.h"
#include "relicfs/tree/model/document.h"

namespace relicfs::xpat {

// The counts and oddities of a database as it was read.
Report survey(const Database& database);

}  // namespace relicfs::xpat
