#include "pack_tree.h"

#include <algorithm>
#include <boost/filesystem/path.hpp>

#include "relicfs/tree/names/paths.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::zigzag {
namespace {

// A refusal that has its path already.
class PlacedRefusal : public Refused {
 public:
  using Refused::Refused;
};

}  // namespace

TreeEntry TreeEntry::child(std::string_view name) const {
  const Folder* folder = node ? node->asFolder() : nullptr;
  return {folder != nullptr ? folder->find(name) : nullptr, joinPath(path, name)};
}

void TreeEntry::forEachChild(const std::function<void(const TreeEntry&)>& visit) const {
  if (!node) return;
  if (node->asFolder() == nullptr) throw PlacedRefusal("{}: it must be a folder", printable(path));
  for (const std::string& name : namesByPosition(*node->asFolder())) {
    const TreeEntry entry = child(name);
    try {
      if (!entry.node) throw Refused("it is not a file, a folder or a link");
      visit(entry);
    } catch (const PlacedRefusal&) {
      throw;
    } catch (const Error& error) {
      throw PlacedRefusal("{}: {}", printable(entry.path), error.what());
    }
  }
}

std::string TreeEntry::wholeText() const {
  if (node->asValue() == nullptr) throw Refused("it must be a regular file");
  const std::string bytes = node->asValue()->read();
  return parseText(bytes, isUtf8(bytes) ? std::string_view(bytes) : std::string_view());
}

std::string TreeEntry::value() const {
  std::string text = wholeText();
  if (text.ends_with('\n')) text.pop_back();
  return text;
}

std::string TreeEntry::linkedPath() const {
  if (node->asLink() == nullptr) throw Refused("it must be a symlink");
  const std::string target = node->asLink()->target();
  if (target.starts_with('/')) throw Refused("its target {} must be a relative path", printable(target));
  // The leading name keeps a way that leaves the tree from folding back into it.
  const auto full = boost::filesystem::path("top/" + path).parent_path() / target / ".";
  std::string normal = full.lexically_normal().string();
  while (normal.ends_with("/.") || normal.ends_with('/')) normal.resize(normal.rfind('/'));
  return normal.starts_with("top/") ? normal.substr(4) : "..";
}

}  // namespace relicfs::zigzag
