#pragma once

#include "snapshot.h"

// Nodes that stand for no document.
namespace relicfs::test {

// The folder that some paths and their contents imply, where "-> TARGET" is a link.
FolderPtr plainTree(const Tree& files);
// A folder in which one more name can be found.
FolderPtr withEntry(FolderPtr folder, std::string_view name, NodePtr entry);

}  // namespace relicfs::test
