// Counts what a space holds and finds what is odd in it, for `relicfs check`.
#pragma once

#include "model.h"
#include "relicfs/tree/model/document.h"

namespace relicfs::zigzag {

// Adds the counts and the oddities of a space that has not been edited, and whether each of its files comes
// out the same when its records are decoded and written again.
void checkSpace(Model& model, Report& report);

}  // namespace relicfs::zigzag
