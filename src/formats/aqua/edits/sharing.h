// Keeps the graph a tree with links: each thing that the top can reach has one home, on a way from the top.
#pragma once

#include "transaction.h"

namespace relicfs::aqua {

// Gives `visit` the links below a thing, and the homes below it that links may lead to, outer ones first. It
// enters only the folders that may hold some.
void forEachTangle(const Model& model, Ref thing, const Table::Visitor& visit);

// Which of its remaining uses becomes the home of a thing.
enum class Heir : std::uint8_t { first, last };

// After a thing has lost its home: moves it, or whatever below it is still used, to a remaining use. Throws
// Refused if that would nest it too deeply.
void rescue(Transaction& edit, Ref thing, Heir heir = Heir::first);

// After an entry has come back into the tree: makes each link at or below it the home of a thing that has
// left the tree since. Throws Refused if one of the others can no longer be stored.
void mendLinks(Transaction& edit, const Entry& entry);

// Throws Refused unless the format can store this link to its thing.
void requireLinkable(const Model& model, const Entry& link);

// Finds homes for the objects that the source defines out of sight, such as in a list's padding, and uses in
// sight. Throws Damaged.
void houseHiddenObjects(Model& model);

}  // namespace relicfs::aqua
