// Writes the files of a new database from a tree of real files or from its text, for `relicfs pack`.
#pragma once

#include <string>

#include "relicfs/store/save_plan.h"
#include "relicfs/tree/model/node.h"

namespace relicfs::xpat {

// Format::pack. A name that ends in `.rgn` or `.exp` gives a bare file, and so does a set of matches; any
// other gives a dictionary. The text and the region file go beside it, under its stem.
SavePlan pack(Folder& tree, const std::string& name, Time now);
// Format::packText. The same files, with the text's bytes as they are and no regions.
SavePlan packText(std::string_view text, const std::string& name, Time now);

}  // namespace relicfs::xpat
