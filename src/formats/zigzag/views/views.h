// Declares the nodes that show many cells at once: the text of a space, its page, its tables and its
// parameter lists.
#pragma once

#include "../model.h"
#include "relicfs/tree/model/node.h"

namespace relicfs::zigzag {

constexpr std::string_view tableSuffix = ".tsv";

ValuePtr makeSpaceText(ViewPtr view);
ValuePtr makePage(const ViewPtr& view);
FolderPtr makeTablesFolder(const ViewPtr& view);
FolderPtr makeParametersFolder(ViewPtr view);

}  // namespace relicfs::zigzag
