#include "snapshot.h"

#include <algorithm>
#include <set>
#include <stdexcept>

#include "relicfs/tree/model/limits.h"
#include "relicfs/tree/names/paths.h"

namespace relicfs::test {
namespace {

void insist(bool holds, const std::string& path, const char* rule) {
  if (!holds) throw std::logic_error(path + ": " + rule);
}

bool canBeName(const std::string& name) {
  return !name.empty() && name.size() <= limits::nameLength && !name.starts_with('.') &&
         name.find_first_of(std::string("/\0", 2)) == std::string::npos;
}

void walk(Node& node, const std::string& path, Snapshot& tree, std::set<NodeId>& ids) {
  insist(ids.insert(node.id()).second, path, "its id is in use");
  Seen& seen = tree[path] = {node.kind(), node.id(), {}};
  if (const Value* value = node.asValue()) {
    seen.content = value->read();
    insist(value->size() == seen.content.size(), path, "size() differs from read()");
    insist(seen.content.empty() || value->readPart(1, 5) == seen.content.substr(1, 5), path,
           "readPart() differs");
  } else if (const Link* link = node.asLink()) {
    seen.content = link->target();
  } else {
    std::size_t folders = 0;
    for (const std::string& name : namesIn(*node.asFolder())) {
      const NodePtr entry = node.asFolder()->find(name);
      insist(entry && canBeName(name), joinPath(path, name), "it is listed, but cannot be found");
      seen.content += name + '\n';
      folders += entry->kind() == Kind::folder ? 1 : 0;
      walk(*entry, joinPath(path, name), tree, ids);
    }
    insist(node.asFolder()->folderCount().value_or(folders) == folders, path, "folderCount() is wrong");
  }
}

bool underReportedSubtree(const Snapshot& tree, std::string path, const Changes& changes) {
  for (;; path = parentPath(path)) {
    if (std::ranges::count(changes.subtrees, tree.at(path).id) != 0) return true;
    if (path.empty()) return false;
  }
}

}  // namespace

Snapshot snapshot(const FolderPtr& top) {
  Snapshot tree;
  std::set<NodeId> ids;
  walk(*top, "", tree, ids);
  return tree;
}

Snapshot snapshotWithAnnex(Document& document) {
  Snapshot tree;
  std::set<NodeId> ids;
  walk(*document.root(), "", tree, ids);
  if (const FolderPtr annex = annexWithViews(document))
    walk(*annex, std::string(controlFolderName), tree, ids);
  return tree;
}

Tree contents(const Snapshot& tree) {
  Tree result;
  for (const auto& [path, seen] : tree) result[path] = seen.content;
  return result;
}

std::vector<std::string> unreported(const Snapshot& before, const Snapshot& after, const Changes& changes) {
  const std::set<NodeId> reported(changes.nodes.begin(), changes.nodes.end());
  std::vector<std::string> stale;
  for (const auto& [path, old] : before) {
    const auto now = after.find(path);
    if (now == after.end() || underReportedSubtree(before, path, changes)) continue;
    const std::string parent = parentPath(path);
    if (now->second.id == old.id && now->second.kind == old.kind) {
      if (now->second.content != old.content && !reported.contains(old.id)) stale.push_back(path);
    } else if (after.at(parent).id == before.at(parent).id && !reported.contains(before.at(parent).id)) {
      stale.push_back(path);
    }
  }
  return stale;
}

}  // namespace relicfs::test
