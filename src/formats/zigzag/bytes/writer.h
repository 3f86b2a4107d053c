// Turns the unsaved changes into the runs that a save appends to the streams.
#pragma once

#include <vector>

#include "../space.h"

namespace relicfs::zigzag {

// What one save appends, and the slots that it sets.
struct Appended {
  SavePlan plan;
  std::vector<Place> places;
};

// Makes the unsaved changes the space's next save: dimensions first, CONTENT last. The plan is empty if
// nothing differs from the files, unless the save is wanted `anyway`.
Appended appendSave(Space& space, Time now, bool anyway = false);

// All the files of a space that has none yet, with its scrolls and one timestamp.
SavePlan filesOfNewSpace(Space& space, Time now);

}  // namespace relicfs::zigzag
