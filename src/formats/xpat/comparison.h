// Says how the sets of two databases differ, beyond what follows from the difference of their texts.
#pragma once

#include "database.h"
#include "relicfs/tree/compare/difference.h"

namespace relicfs::xpat {

void compareSets(const Database& before, const Database& after, const DifferenceVisitor& visit);

}  // namespace relicfs::xpat
