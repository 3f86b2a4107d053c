// Makes the web page of a space. It holds the cells twice: as a table for a reader without JavaScript, and
// with all their changes for the script that draws them.
#pragma once

#include <string>

#include "../state.h"

namespace relicfs::zigzag {

// `name` is that of the space's folder.
std::string showSpacePage(const State& state, std::string_view name);

}  // namespace relicfs::zigzag
