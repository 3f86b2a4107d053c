// Finds the nodes that an edit or a save has changed, and what the log should say of it.
#pragma once

#include <vector>

#include "edit.h"

namespace relicfs::zigzag {

// What those slots hold now.
OldValues presentValues(const Space& space, const OldValues& slots);

// Reports the nodes that an edit has changed, and drops what was remembered of the ranks that it changed from
// outside their folders. Returns those of them that were kept.
std::vector<RankPtr> reportEffects(Model& model, const Trace& trace, Changes& changes);

// Gives a dimension its folder and its column, or takes them away.
void setListed(Model& model, Dim dim, bool isListed, Changes& changes);

// Reports that cells have been made or deleted.
void reportExistence(Model& model, Changes& changes);

// Reports the nodes that the latest save has changed by setting `places`. `wasBegun` says whether it finished
// one that the original had abandoned.
void reportSave(Model& model, const std::vector<Place>& places, bool wasBegun, Changes& changes);

}  // namespace relicfs::zigzag
