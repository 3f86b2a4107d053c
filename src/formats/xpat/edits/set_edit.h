// Makes, renames, describes and removes the sets of a dictionary. Each edit throws Refused, or an Error if a
// file may not be written.
#pragma once

#include <string_view>

#include "../database.h"

namespace relicfs::xpat {

// The stored form of a description that replaces `old`.
std::string storeDescription(std::string text, const std::string& old);
Undo setDescription(Database& database, SetIndex set, std::optional<std::string> stored, Changes& changes);

// The name in the dictionary that a folder's name stands for.
std::string setNameOf(std::string_view folderName);
void createSet(Database& database, std::string_view folderName, Changes& changes);
Undo removeSet(Database& database, SetIndex set, Changes& changes);
void renameSet(Database& database, SetIndex set, std::string_view folderName, Changes& changes);

}  // namespace relicfs::xpat
