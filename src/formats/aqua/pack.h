// Makes a new file from a tree of real files or from a text, for `relicfs pack`.
#pragma once

#include <string>

#include "relicfs/tree/model/node.h"

namespace relicfs::aqua {

// A file that shows as `tree`, in the first layout that can hold it: cel, published or pairs. Throws Refused,
// starting with the path of what does not fit.
std::string packTree(Folder& tree);
// The same from the graph's text. A refusal starts with the line.
std::string packGraphText(std::string_view text);

}  // namespace relicfs::aqua
