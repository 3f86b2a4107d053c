// Makes derived nodes: folders, values and links that show what a function gives, and take no edit.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "relicfs/tree/model/node.h"

namespace relicfs {

// A link whose target may move with other edits, and one whose target stays.
NodePtr makeDerivedLink(NodeId id, std::function<std::string()> target);
NodePtr makeFixedLink(NodeId id, std::string target);

// A value with a short text that never changes.
NodePtr makeDerivedValue(NodeId id, std::string text, std::optional<Time> modified = std::nullopt);

// A text that may be long. It is kept elsewhere, and valid until the next call on any node.
struct LongText {
  std::function<std::string_view()> text;
  // Its size, if that is cheaper to know than the text.
  std::function<std::uint64_t()> size;
  std::optional<Time> modified;
  // Whether removing it hides it, so that `rm -r` gets past it. Otherwise its folder refuses the removal.
  bool isPermanent = true;
};

NodePtr makeLongValue(NodeId id, LongText text);

// A folder whose entries cannot be added, removed or renamed.
struct Listing {
  std::function<void(const Folder::Visitor&)> list;
  std::function<NodePtr(std::string_view)> find;
  // None if it is not known.
  std::function<std::optional<std::size_t>()> folderCount;
  std::optional<Time> modified;
  // Whether editors may keep their side files in it.
  bool takesScratch = false;
  // Folder::screen, if some of its entries can be written.
  std::function<void(std::string_view name, std::string_view start)> screen;
};

FolderPtr makeDerivedFolder(NodeId id, Listing listing);

}  // namespace relicfs
