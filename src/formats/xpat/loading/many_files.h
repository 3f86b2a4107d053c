// Puts together a text that is made of many files (MFS), from its file map.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "../bytes/dictionary.h"
#include "locator.h"

namespace relicfs::xpat {

// Whether the file at a path can be a part of the text.
using TextTest = std::function<bool(const std::string&)>;

// The text that XPAT puts together from many files, as far as its map and those files allow: what XPAT
// generates around each file, and a file that is missing, are blanks. Nothing if no file can be read.
// No filter is run. `notes` gains a sentence on what was used, and `oddities` on what was not there.
std::vector<Piece> readManyFiles(const ManyFiles& many, Inputs& inputs, Locator& locator,
                                 const TextTest& isText, std::vector<std::string>& notes,
                                 std::vector<std::string>& oddities);

}  // namespace relicfs::xpat
