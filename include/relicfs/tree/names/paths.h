// Follows paths and lists folders in a tree of nodes.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "relicfs/store/path.h"
#include "relicfs/tree/model/node.h"

namespace relicfs {

// The folder in each document's top that is reached by name and never listed.
constexpr std::string_view controlFolderName = ".relicfs";
// The folder of versions in it, which every mounted document has.
constexpr std::string_view historyName = "history";

// A node, and the entry by which it was reached.
struct Located {
  NodePtr node;
  // Null for the top.
  FolderPtr folder;
  std::string name;
};

// Follows a path from `top`, through every link. None if it leads nowhere, in circles or out of the tree.
std::optional<Located> resolve(const FolderPtr& top, std::string_view path);

// Whether a node is a link to something in `.relicfs/`, and so holds nothing of its own.
bool leadsIntoControlFolder(Node& node);

// The names that a folder lists.
std::vector<std::string> namesIn(const Folder& folder);

// The same for real files, which have no order of their own: by position, and then by name.
std::vector<std::string> namesByPosition(const Folder& folder);

}  // namespace relicfs
