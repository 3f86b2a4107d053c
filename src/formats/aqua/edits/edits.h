// Adds, links, moves and removes a folder's entries. The names that it is given are free and fit their
// folders, and each edit throws Refused if it cannot be made.
#pragma once

#include <string_view>

#include "../model.h"
#include "relicfs/tree/model/changes.h"
#include "sharing.h"

namespace relicfs::aqua {

// Makes an entry a link: by a reference where the original reads that, else by sharing the home's data item.
void aim(Model& model, Entry& link, Ref thing);
// Tells the log if the original would lose a new key.
void remarkOnKey(Model& model, Ref folder, std::string_view key);
// Gives an entry a name in its owner and, in a dictionary, the key that the name means.
void christen(Model& model, Entry& entry, std::string_view name);
// Checks all about a new value or folder that does not depend on its text.
void requireAddable(const Model& model, Ref folder, std::string_view name);

// Adds a value with that text, or an empty folder, as the name's suffix says.
void addThing(Model& model, Ref folder, std::string_view name, std::string_view text, Changes& changes);
void addUse(Model& model, Ref folder, std::string_view name, Ref thing, Changes& changes);
// Makes an entry a link to another thing.
void redirect(Model& model, const Entry& entry, Ref thing, Changes& changes);
// Removes one use of a thing, and its setter.
Undo removeEntry(Model& model, const Entry& entry, Heir heir, Changes& changes);
// Renames, reorders, moves or converts an entry, within one stream.
void moveEntry(Model& model, const Entry& entry, Ref folder, std::string_view name, Changes& changes);

}  // namespace relicfs::aqua
