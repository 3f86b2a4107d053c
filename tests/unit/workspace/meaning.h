// Reduces a document to what its saved source must still say, since a save need not keep every name.
#pragma once

#include <set>
#include <string>

#include "relicfs/tree/model/document.h"
#include "support/snapshot.h"

namespace relicfs::test {

// The texts that a tree holds, whatever its entries are called and wherever a shared one is at home. Left out
// is what only gives names, or is stored only once it is used.
std::multiset<std::string> textsOf(const Snapshot& tree);
// What a document says, without what a save need not keep.
std::string meaningOf(Document& document);

}  // namespace relicfs::test
