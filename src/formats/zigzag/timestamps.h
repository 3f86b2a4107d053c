// Offers a space's timestamps as its versions: it lists them, goes back to one, and compares two spaces.
#pragma once

#include "model.h"
#include "relicfs/tree/compare/difference.h"
#include "relicfs/tree/model/document.h"

namespace relicfs::zigzag {

std::vector<Timestamp> listTimestamps(const Model& model);
// How many rows of the whole text a save has added and removed. A changed row is one of each.
std::pair<std::uint64_t, std::uint64_t> countRows(Model& model, Version version);
// Saves the space with the texts and the links that it had then. No node hears of it.
SavePlan goBackTo(Model& model, Version version, Time now);
// Cell by cell, by their ids.
void compareCells(const State& before, const State& after, const DifferenceVisitor& visit);

}  // namespace relicfs::zigzag
