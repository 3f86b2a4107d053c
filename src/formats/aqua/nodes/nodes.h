// Declares the folders, files and links that show the object graph.
#pragma once

#include "../model.h"
#include "../spelling.h"
#include "node_ids.h"
#include "relicfs/tree/model/node.h"

namespace relicfs::aqua {

// A dictionary, stream, list or array.
FolderPtr makeFolder(Model& model, Ref thing);
// A thing's value, or with Role::listName a list's name.
ValuePtr makeValue(Model& model, Ref thing, Role role);
ValuePtr makeActions(Model& model, Ref dictionary);
NodePtr makeLink(Model& model, Ref place);

// How a text that is saved over that value, or that list's name, is stored.
Spelling spellingOf(const Model& model, Ref thing);
// Gives a thing new bytes, or a list a new name or none, and reports that.
Undo changeContent(Model& model, Ref thing, OwnedContent next, Changes& changes);
// The thing that a node shows. Throws Refused if no link can lead there.
Ref thingOf(const Node& node);

}  // namespace relicfs::aqua
