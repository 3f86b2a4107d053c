// Gives each node of the tree an id, by which edits report that it has changed.
#pragma once

#include "../grammar.h"
#include "relicfs/tree/model/changes.h"

namespace relicfs::aqua {

// What a node shows. A link goes by its place, and all the others by a thing.
enum class Role : std::uint8_t { folder, value, link, actions, listName, text, page };

inline NodeId nodeId(Role role, Ref ref) { return {static_cast<std::uint32_t>(role), 0, ref}; }

// Reports the views of the whole graph, which every edit changes.
inline void reportViews(Changes& changes) {
  changes.add(nodeId(Role::text, top));
  changes.add(nodeId(Role::page, top));
}

}  // namespace relicfs::aqua
