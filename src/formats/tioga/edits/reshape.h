// Gives a document the nodes, in the order and at the levels, that a saved outline or text asks for.
#pragma once

#include <map>

#include "../nodes/nodes.h"
#include "relicfs/tree/model/limits.h"

namespace relicfs::tioga {

// The root's children are at level 0.
constexpr std::size_t deepestLevel = limits::depth - 1;
constexpr Index noNode = UINT32_MAX;

struct Place {
  // `noNode` for one that is yet to be made.
  Index node;
  std::uint32_t level;

  bool operator==(const Place&) const = default;
};

// Every node below the root, in the order of the document.
using Places = std::vector<Place>;
// By place, the content of the nodes that are new or changed.
using Contents = std::map<std::size_t, Paragraph>;
// Whether the content of the node at a place is known yet.
using IsSettled = std::function<bool(std::size_t)>;

// The nearest place above that is at `level` or further out.
std::optional<std::size_t> placeAbove(const Places& places, std::size_t at, std::size_t level);
// The first settled sibling below.
std::optional<std::size_t> siblingBelow(const Places& places, std::size_t at, const IsSettled& isSettled);
// What a new node takes after: the sibling above it, or the first settled one below, or its parent.
std::optional<std::size_t> neighbourOf(const Places& places, std::size_t at, const IsSettled& isSettled);

// Makes one edit of it all, and returns no Undo if nothing differs. `before` is the document as it is.
Undo reshape(Model& model, const Places& before, Places after, Contents contents, Changes& changes);

}  // namespace relicfs::tioga
