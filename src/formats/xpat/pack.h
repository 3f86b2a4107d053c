// Writes the files of a new database from a tree of real files, for `relicfs pack`.
#pragma once

#include <string>

#include "relicfs/store/save_plan.h"
#include "relicfs/tree/node.h"

namespace relicfs::xpat {

// Format::pack. A name that ends in `.rgn` or `.exp` gives a bare file, and so does a set of matches; any
// other gives a dictionary. The text and the region file go beside it, under its stem.
SavePlan pack(Folder& tree, const std::string& name, Time now);

}  // namespace relicfs::xpat
