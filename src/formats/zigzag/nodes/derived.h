// Makes nodes that only show what a function gives, and take no edit.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "relicfs/tree/model/node.h"

namespace relicfs::zigzag {

NodePtr makeDerivedLink(NodeId id, std::function<std::string()> target);
NodePtr makeFixedLink(NodeId id, std::string target);

// A short text.
NodePtr makeDerivedValue(NodeId id, std::string text, std::optional<Time> modified = std::nullopt);

// A text that may be long. It is kept elsewhere, and valid until the next call on any node.
struct LongText {
  std::function<std::string_view()> text;
  // Its size, if that is cheaper to know than the text.
  std::function<std::uint64_t()> size;
  std::optional<Time> modified;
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
};

FolderPtr makeDerivedFolder(NodeId id, Listing listing);

}  // namespace relicfs::zigzag
