// Writes the text of `versions/N/changes` from the records of that save.
#pragma once

#include <string>

#include "../space.h"

namespace relicfs::zigzag {

// What a save changed, by cell: a line `cell<TAB>what<TAB>new value` for each text, span and side.
std::string listChanges(Space& space, Version version);

}  // namespace relicfs::zigzag
