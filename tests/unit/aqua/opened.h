#pragma once

#include <map>
#include <memory>

#include <stdexcept>
#include <string>

#include "formats/aqua/labels.h"
#include "relicfs/formats/aqua.h"
#include "relicfs/tree/error.h"
#include "relicfs/tree/paths.h"
#include "support/memory_inputs.h"
#include "support/snapshot.h"

namespace relicfs::aqua {

// A document in memory, edited by paths.
class Opened {
 public:
  explicit Opened(std::string bytes) : inputs_(std::move(bytes)), document(format().open(inputs_, {})) {}

  NodePtr node(const std::string& path) const {
    const auto found = resolve(document->root(), path);
    if (!found) throw std::logic_error(path + " leads nowhere");
    return found->node;
  }
  FolderPtr folderOf(const std::string& path) const {
    return std::static_pointer_cast<Folder>(node(path.substr(0, path.rfind('/') + 1)));
  }
  static std::string nameOf(const std::string& path) { return path.substr(path.rfind('/') + 1); }
  // Without following a link at the end; null if there is none.
  NodePtr entry(const std::string& path) const { return folderOf(path)->find(nameOf(path)); }

  std::map<std::string, std::string> tree() const { return test::contents(test::snapshot(document->root())); }
  // The same without the order of names, as real files would have it.
  std::map<std::string, std::string> files() const {
    std::map<std::string, std::string> found;
    for (const auto& [path, seen] : test::snapshot(document->root()))
      found[path] = seen.kind == Kind::folder ? "" : seen.content;
    return found;
  }
  std::string read(const std::string& path) const { return node(path)->asValue()->read(); }
  std::string save() { return joinPieces(document->save({}, changes).at(0).content); }
  std::string pack() const { return joinPieces(format().pack(*document->root(), "packed").at(0).content); }

  Undo write(const std::string& path, const std::string& text) {
    folderOf(path)->screen(nameOf(path), text);
    if (const NodePtr value = entry(path)) return value->asValue()->write(text, changes);
    fitting(path, Kind::value)->addValue(nameOf(path), text, changes);
    return {};
  }
  void mkdir(const std::string& path) { fitting(path, Kind::folder)->addFolder(nameOf(path), changes); }
  void link(const std::string& target, const std::string& path) {
    if (const NodePtr old = entry(path)) return old->asLink()->retarget(*node(target), changes);
    fitting(path, Kind::link)->addLink(nameOf(path), *node(target), changes);
  }
  Undo remove(const std::string& path) { return folderOf(path)->remove(nameOf(path), changes); }
  bool move(const std::string& from, const std::string& to) {
    return folderOf(from)->move(nameOf(from), *fitting(to, entry(from)->kind()), nameOf(to), changes);
  }

  // The object graph as text, which is the same whatever the positions' numbers and whichever use is the
  // home.
  std::string graph() const {
    std::map<NodeId, std::size_t> seen;
    return graph("", seen);
  }

 private:
  FolderPtr fitting(const std::string& path, Kind kind) const {
    FolderPtr folder = folderOf(path);
    if (!folder->fits(nameOf(path), kind) || folder->find(nameOf(path)))
      throw Refused("the name does not fit");
    return folder;
  }

  std::string graph(const std::string& path, std::map<NodeId, std::size_t>& seen) const {
    const Located at = resolve(document->root(), path).value();
    const auto [known, isNew] = seen.emplace(at.node->id(), seen.size());
    if (!isNew) return '#' + std::to_string(known->second);
    std::string text(splitSuffix(at.name, suffixes()).suffix);
    if (const Value* value = at.node->asValue()) return text + '=' + value->read();
    std::multimap<std::string, std::string> entries;
    for (const std::string& name : namesIn(*at.node->asFolder())) {
      const std::string_view stem = Label(name).stem;
      entries.emplace(at.node->asFolder()->isOrdered(name) ? "" : stem.substr(0, stem.rfind("%~")), name);
    }

    const std::string home = homePath(path);
    for (const auto& [key, name] : entries) text += '(' + key + ' ' + graph(joinPath(home, name), seen) + ')';
    return text;
  }

  // A path whose last step may be a link, without it.
  std::string homePath(const std::string& path) const {
    const NodePtr last = path.empty() ? nullptr : entry(path);
    return last && last->asLink()
               ? joinPath(path.substr(0, path.rfind('/') + 1), last->asLink()->target()) + '/'
               : path;
  }

  test::MemoryInputs inputs_;

 public:
  std::unique_ptr<Document> document;
  Changes changes;
};

}  // namespace relicfs::aqua
