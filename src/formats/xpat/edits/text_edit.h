// Changes the text, and makes every pointer of every set follow.
#pragma once

#include <string_view>

#include "../database.h"

namespace relicfs::xpat {

// These give a region or the whole text the stored bytes `after`, and move every pointer of every set to
// match. They throw Refused.
Undo editRegionText(Database& database, Span region, std::string_view before, std::string_view after,
                    Changes& changes);
Undo editWholeText(Database& database, std::string_view after, Changes& changes);

}  // namespace relicfs::xpat
