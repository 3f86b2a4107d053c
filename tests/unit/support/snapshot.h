#pragma once

#include <map>
#include <string>
#include <vector>

#include "relicfs/tree/model/document.h"

namespace relicfs::test {

// One node as the kernel would cache it.
struct Seen {
  Kind kind;
  NodeId id;
  // A value's bytes, a link's target, or a folder's names, one on each line.
  std::string content;
};

// Every listed node by its path; the top's is empty.
using Snapshot = std::map<std::string, Seen>;

// Walks a tree. Throws std::logic_error where it breaks a rule of node.h: a listed name that is not found or
// cannot be a name, a wrong size or count, an id in two places.
Snapshot snapshot(const FolderPtr& top);

// The same, with the document's annex under `.relicfs`.
Snapshot snapshotWithAnnex(Document& document);

// Each path with its content, for comparing trees.
using Tree = std::map<std::string, std::string>;
Tree contents(const Snapshot& tree);

// The paths at which a cache that obeys `changes` would be stale.
std::vector<std::string> unreported(const Snapshot& before, const Snapshot& after, const Changes& changes);

}  // namespace relicfs::test
