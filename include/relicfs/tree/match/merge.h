// Joins two edits of one text, line by line.
#pragma once

#include <string>
#include <string_view>

namespace relicfs {

// `base` with the changes of both `ours` and `theirs`. A change that both have made is made once, and where
// both have inserted other lines at one place, theirs come first. Throws Refused, with the line of `base`, if
// they have changed the same line in different ways.
std::string mergeLines(std::string_view base, std::string_view ours, std::string_view theirs);

// The same for a file of that name as programs save it. Unless it holds raw bytes, `base` and `ours` may be
// in any encoding, and have any line ends, that a save may. `shown` is what the file shows now.
std::string mergeSavedFiles(std::string_view name, std::string_view base, std::string_view ours,
                            std::string_view shown);

}  // namespace relicfs
