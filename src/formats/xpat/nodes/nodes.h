// Declares the folders and files that show a database.
#pragma once

#include "../database.h"
#include "relicfs/tree/model/node.h"

namespace relicfs::xpat {

// The document's top folder.
FolderPtr makeTop(Database& database);
// `regions/NAME/`.
FolderPtr makeSetFolder(Database& database, SetIndex set);
// `structure/`.
FolderPtr makeStructureFolder(Database& database);
// `text`, or with Role::textView the same as the document's view.
ValuePtr makeTextFile(Database& database, Role role = Role::text);
// The text as a web page.
ValuePtr makePage(Database& database);
// `regions/NAME/001.txt`.
ValuePtr makeRegionFile(Database& database, SetIndex set, Slot slot);

// Throws Refused if no file that starts like this could be stored in the text, in place of `old` if that is
// set.
void screenText(const Text& text, std::string_view start, const NodePtr& old);

}  // namespace relicfs::xpat
