// Opens the files of a database, and decides which of them may be written.
#pragma once

#include "../database.h"
#include "relicfs/tree/model/format.h"

namespace relicfs::xpat {

// Fills an empty database from a dictionary or a bare file, and decides what may be written. Throws Damaged.
void load(Database& database, Inputs& inputs, const OpenOptions& options);

// A file's name without its folder and its last suffix.
std::string stemOf(const std::string& path);

}  // namespace relicfs::xpat
