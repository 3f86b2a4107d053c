// Shows and edits the file @actions, which has a line for each slot of a dictionary that is not a plain
// getter.
#pragma once

#include <string>
#include <string_view>

#include "../model.h"
#include "relicfs/tree/model/changes.h"

namespace relicfs::aqua {

// The slot that a setter is named after if it shares that one's item, else the item's home.
Entry getterOf(const Slots& slots, const Entry& setter);
// A reader gives a setter a file just if no getter shares its item, so the lines must agree with that.
void requireShownAsRead(const Slots& slots, Ref item);
// Throws Refused unless a slot can be given that action.
void requireAction(std::uint8_t action, Dialect dialect);

// The lines are sorted, so that a copy of the dictionary has the same text whatever its slots' order.
std::string showActions(const Slots& slots);
// Gives the dictionary's slots the actions of a saved file, and adds and removes setters. Throws Refused, or
// NotYet for an unknown key if the dictionary has no actions yet.
Undo writeActions(Model& model, Ref dictionary, std::string_view file, Changes& changes);
// Throws Refused if no file that starts like this could be written.
void screenActions(const Model& model, Ref dictionary, std::string_view start);

}  // namespace relicfs::aqua
