// Finds the text of deleted regions again among what a save has put in, whether this save deleted it or an
// earlier one.
#pragma once

#include "followers.h"
#include "relocation.h"

namespace relicfs::xpat {

// Gives such regions their new places in `plan`, and notes there what is deleted after all. Throws Refused.
void findLostRegions(const Database& database, const Stretch& stretch, const Relocation& relocation,
                     EditPlan& plan);

}  // namespace relicfs::xpat
