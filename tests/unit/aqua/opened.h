#pragma once

#include <map>
#include <memory>

#include <stdexcept>
#include <string>

#include "formats/aqua/labels.h"
#include "relicfs/formats/aqua.h"
#include "relicfs/tree/model/error.h"
#include "support/opened.h"

namespace relicfs::aqua {

class Opened : public test::Opened {
 public:
  explicit Opened(std::string bytes) : test::Opened(format(), std::move(bytes)) {}
  // The tree without the order of names, as real files would have it.
  test::Tree files() const {
    test::Tree found;
    for (const auto& [path, seen] : test::snapshot(document->root()))
      found[path] = seen.kind == Kind::folder ? "" : seen.content;
    return found;
  }
  // Screens the text first, as a mount does.
  Undo write(const std::string& path, const std::string& text) override {
    folder(parentPath(path))->screen(baseName(path), text);
    return test::Opened::write(path, text);
  }

  // The object graph as text, which is the same whatever the positions' numbers and whichever use is the
  // home.
  std::string graph() const {
    std::map<NodeId, std::size_t> seen;
    return graph("", seen);
  }

 private:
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
};

}  // namespace relicfs::aqua
