// Carries out the edits that are made through a rank's folder. The rank keeps its name, and its other entries
// theirs. A cell that comes in leaves the place that it had on that dimension, and the gap there closes. Each
// edit throws Refused if it cannot be done.
#pragma once

#include <string_view>

#include "../model.h"

namespace relicfs::zigzag {

// Puts a cell where the position in `name` says. `from` is the rank through whose folder it leaves, if any.
void insertEntry(Model& model, const RankPtr& rank, std::string_view name, Cell cell, const RankPtr& from,
                 Changes& changes);
// Puts a cell in the place of another, which is taken out.
void replaceEntry(Model& model, const RankPtr& rank, Cell old, Cell cell, Changes& changes);
Undo removeEntry(Model& model, const RankPtr& rank, Cell cell, Changes& changes);
// Throws Refused if that rank must not be a ring.
void requireRingAllowed(const Model& model, const Rank& rank);
Undo setRing(Model& model, const RankPtr& rank, bool isRing, Changes& changes);

}  // namespace relicfs::zigzag
