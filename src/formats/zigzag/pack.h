// Makes the files of a new space from a tree of real files, for `relicfs pack`.
#pragma once

#include "relicfs/store/save_plan.h"
#include "relicfs/tree/model/node.h"

namespace relicfs::zigzag {

// The files of a space with one timestamp, whose state `tree` shows. A cell keeps the id that it is named by.
// A link may be given by either end or by its rank. Throws Refused, starting with a path, where the tree
// holds what a space cannot or contradicts itself.
SavePlan packSpace(Folder& tree, Time now);

}  // namespace relicfs::zigzag
