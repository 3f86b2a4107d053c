// Reads the text and the sets from a tree of real files that is to be packed, and checks that they agree.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "relicfs/tree/model/node.h"
#include "spans.h"

namespace relicfs::xpat {

// A set's folder in a tree of real files.
struct UnpackedSet {
  // The folder's path in the tree.
  std::string path;
  // As a dictionary would hold them.
  std::string name;
  std::optional<std::string> description;
  // None without `ranges`.
  std::optional<std::vector<Span>> spans;
  // Whether the lines of `ranges` have one number each.
  bool matches = false;
};

// What a tree of real files says.
struct Unpacked {
  // The bytes that the ranges count.
  std::optional<std::string> text;
  std::vector<UnpackedSet> sets;
};

// Reads a tree and checks that the regions' files agree with `text` and `ranges`. Throws Refused, starting
// with the path of what does not fit.
Unpacked readUnpacked(Folder& tree);

}  // namespace relicfs::xpat
