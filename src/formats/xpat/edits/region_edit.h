// Changes which regions a set has. Each edit throws Refused, or an Error if a file may not be written.
#pragma once

#include "../database.h"
#include "../ranges.h"

namespace relicfs::xpat {

// What a set's `ranges` may be given: an odd range only if some set has it already.
RangeRules rulesFor(const Database& database, SetIndex set);
// Gives a set these regions, numbered afresh.
Undo setRanges(Database& database, SetIndex set, std::vector<Span> spans, Changes& changes);

// A restore may bring `ranges` before the text that they are meant for. So once the text is again as it was
// read, this gives each set that was restored before it those pointers back.
std::vector<Undo> finishRestoring(Database& database, Changes& changes);
Undo removeRegion(Database& database, SetIndex set, Slot slot, Changes& changes);
void moveRegion(Database& database, SetIndex set, Slot slot, SetIndex to, std::string_view name,
                Changes& changes);

}  // namespace relicfs::xpat
