// Changes the text, and makes every pointer of every set follow.
#pragma once

#include <optional>
#include <string_view>

#include "../database.h"

namespace relicfs::xpat {

// Gives a region, or else the whole text, the stored bytes `after` in place of `before`, and moves every
// pointer of every set to match. Throws Refused.
Undo editText(Database& database, std::optional<Span> region, std::string_view before, std::string_view after,
              Changes& changes);

}  // namespace relicfs::xpat
