// Works out how the regions of all sets nest in each other, and names them for `structure/`.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "database.h"

namespace relicfs::xpat {

// Whether a region comes before another in a walk of the tree. Equal ones go by their sets' names.
inline bool walksBefore(Span a, Span b) { return a.start != b.start ? a.start < b.start : a.end > b.end; }
// Whether a region is shown inside one that comes before it.
inline bool nestsIn(Span inner, Span outer) { return outer.contains(inner) && inner.start < outer.end; }

// The regions of all sets as one tree, by containment. It holds no offsets, so it outlasts most edits of the
// text. A removed region stays in it unseen: what it held shows in its place, and no other name changes.
class Structure {
 public:
  // A region's place in a walk of the tree, each before those that it holds. The top is 0.
  using Index = std::uint32_t;

  // `edition` tells its nodes from those of any other Structure.
  Structure(const Database& database, std::uint32_t edition);

  // Gives the regions that are shown directly in another, with their names.
  void forEachChild(Index parent, const std::function<void(Index, std::string_view)>& visit) const;
  std::size_t childCount(Index parent) const;
  std::optional<Index> findChild(Index parent, std::string_view name) const;
  // The set and the slot of a region.
  std::pair<SetIndex, Slot> regionAt(Index index) const { return {items_[index].set, items_[index].slot}; }
  // The path of a region's file, from the document's top.
  std::string pathOf(Index index) const;
  // Whether an id is from idOf(), and the region that it then stands for.
  bool owns(NodeId id) const { return id.owner == edition_; }
  static Index indexIn(NodeId id) { return static_cast<Index>(id.index); }
  // The id of a region's folder or link, when `depth` shown regions hold it, itself included.
  NodeId idOf(Role role, Index index, std::size_t depth) const;

  // Reports that a region went or came back. False if it is not in the tree.
  bool reportPresence(SetIndex set, Slot slot, Changes& changes) const;
  std::size_t memory() const;

 private:
  struct Item {
    SetIndex set = 0;
    Slot slot = 0;
    Index parent = 0;
    // The first item after all that it holds.
    Index end = 0;
  };

  struct Source {
    std::string folderName;
    MembersPtr members;
    // The item of each slot, or 0.
    std::vector<Index> items;
  };

  void nest();
  void listChildren();
  Span spanOf(const Item& item) const { return sources_[item.set].members->spans.at(item.slot); }
  bool isShown(Index index) const;
  Index shownParent(Index index) const;
  std::size_t ownChildCount(Index parent) const { return firstChild_[parent + 1] - firstChild_[parent]; }
  // Gives each shown child, with the place of the child of `parent` that it is or stands in for.
  void forEachShown(Index parent, const std::function<void(Index, std::size_t)>& visit) const;
  std::string nameOf(Index parent, std::size_t place, Index index) const;

  std::uint32_t edition_;
  std::vector<Source> sources_;
  std::vector<Item> items_;
  // The children of an item start at its firstChild_ in children_.
  std::vector<Index> firstChild_;
  std::vector<Index> children_;
};

}  // namespace relicfs::xpat
