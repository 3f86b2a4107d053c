// Declares the folders and files that show a registry.
#pragma once

#include "model.h"
#include "relicfs/tree/model/node.h"

namespace relicfs::golded {

// What a node shows of its object.
enum class Role : std::uint8_t { folder, value, name, id, text, page };

inline NodeId nodeId(Role role, Index index) { return {static_cast<std::uint32_t>(role), 0, index}; }

// Reports a node as changed, and with it the views of the whole registry.
inline void report(Changes& changes, Role role, Index index) {
  changes.add(nodeId(role, index));
  changes.add(nodeId(Role::text, 0));
  changes.add(nodeId(Role::page, 0));
}

// A list's children as they were read, under their names.
Sequence originalOrder(const Model& model, Index list);

// An object as a folder.
FolderPtr makeFolder(Model& model, Index index);
// An object's value, name or id as a file.
ValuePtr makeField(Model& model, Index index, Role role);

// Gives an object the part of `edited` that `role` shows, and reports that.
Undo setField(Model& model, Index index, Role role, Object edited, Changes& changes);

}  // namespace relicfs::golded
