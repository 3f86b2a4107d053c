#pragma once

#include <string_view>

#include "database.h"
#include "ranges.h"

// The edits that leave the text alone. Each throws Refused, or an Error if a file may not be written.
namespace relicfs::xpat {

// What a set's `ranges` may be given: an odd range only if some set has it already.
RangeRules rulesFor(const Database& database, SetIndex set);
// Gives a set these regions, numbered afresh.
Undo setRanges(Database& database, SetIndex set, std::vector<Span> spans, Changes& changes);

Undo removeRegion(Database& database, SetIndex set, Slot slot, Changes& changes);
void moveRegion(Database& database, SetIndex set, Slot slot, SetIndex to, std::string_view name,
                Changes& changes);

// A description as its file shows it.
std::string showDescription(const std::string& stored);
// The stored form of a description that replaces `old`.
std::string storeDescription(std::string text, const std::string& old);
Undo setDescription(Database& database, SetIndex set, std::optional<std::string> stored, Changes& changes);

// The name in the dictionary that a folder's name stands for.
std::string setNameOf(std::string_view folderName);
void createSet(Database& database, std::string_view folderName, Changes& changes);
Undo removeSet(Database& database, SetIndex set, Changes& changes);
void renameSet(Database& database, SetIndex set, std::string_view folderName, Changes& changes);

}  // namespace relicfs::xpat
