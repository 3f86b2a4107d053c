// Reads a tree of files that is to be packed. Whatever is refused is refused with its path.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "relicfs/tree/model/error.h"
#include "relicfs/tree/model/node.h"

namespace relicfs::zigzag {

// An entry of the tree.
struct TreeEntry {
  NodePtr node;
  std::string path;

  std::string_view name() const { return std::string_view(path).substr(path.rfind('/') + 1); }
  // The entry of that name in this folder; its node is null if there is none.
  TreeEntry child(std::string_view name) const;
  // Gives `visit` each entry of this folder, by position and then by name. An absent folder has none.
  void forEachChild(const std::function<void(const TreeEntry&)>& visit) const;

  // A file's text, with the carriage returns and the mark that it has, since a source may hold those.
  std::string wholeText() const;
  // The same, less one final newline.
  std::string value() const;
  // The path from the tree's top that a link names, without following further links.
  std::string linkedPath() const;
};

}  // namespace relicfs::zigzag
