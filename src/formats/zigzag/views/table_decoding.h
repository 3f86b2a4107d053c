// Decodes a table that may have been through another program. Miller changes fields that it was only asked to
// pass on; that is taken back where it is plain, and refused where it could be an edit.
#pragma once

#include <string>
#include <string_view>

namespace relicfs::zigzag {

// parseText for a table. `old` is how it reads now. Throws Refused.
std::string decodeTable(std::string_view bytes, std::string_view old = {});

}  // namespace relicfs::zigzag
