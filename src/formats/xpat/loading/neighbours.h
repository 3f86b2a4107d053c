// Finds the other dictionaries beside a source, so that a file which they share is not changed behind their
// backs.
#pragma once

#include <map>
#include <string>

#include "locator.h"

namespace relicfs::xpat {

// Whether a file starts as a dictionary does.
bool looksLikeDictionary(const Blob& file);

// The files that the other dictionaries in the source's folder name, each with the name of one that does.
// Unless `everyFile` is set, only files named `.dd` are looked at.
std::map<std::string, std::string> namedByNeighbours(Inputs& inputs, Locator& locator, bool everyFile);

}  // namespace relicfs::xpat
