#include "opened.h"

#include "plain_tree.h"
#include "relicfs/tree/model/error.h"

namespace relicfs::test {

std::string failureOf(const std::function<void()>& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return {};
}

Opened::Opened(const Format& format, MemoryInputs files, const OpenOptions& options)
    : inputs(std::make_unique<MemoryInputs>(std::move(files))),
      document(format.open(*inputs, options)),
      format_(format) {}

NodePtr Opened::at(const std::string& path) const {
  const FolderPtr root = document->root();
  const FolderPtr top = withEntry(root, controlFolderName, annexWithViews(*document));
  const auto found = resolve(top, path);
  return !found ? nullptr : found->node == top ? root : found->node;
}

NodePtr Opened::node(const std::string& path) const {
  NodePtr found = at(path);
  if (!found) throw std::logic_error(path + " leads nowhere");
  return found;
}

FolderPtr Opened::folder(const std::string& path) const {
  FolderPtr found = std::dynamic_pointer_cast<Folder>(node(path));
  if (!found) throw std::logic_error(path + " is no folder");
  return found;
}

FolderPtr Opened::fitting(const std::string& path, Kind kind) const {
  FolderPtr parent = folder(parentPath(path));
  if (!parent->fits(baseName(path), kind) || entry(path)) throw Refused("the name does not fit");
  return parent;
}

Undo Opened::write(const std::string& path, const std::string& bytes) {
  Undo result;
  edit([&] {
    const NodePtr value = at(path);
    if (!value) return fitting(path, Kind::value)->addValue(baseName(path), bytes, changes);
    result = value->asValue()->write(bytes, changes);
  });
  return result;
}

void Opened::link(const std::string& path, const std::string& target) {
  edit([&] {
    if (const NodePtr old = entry(path)) return old->asLink()->retarget(*node(target), changes);
    fitting(path, Kind::link)->addLink(baseName(path), *node(target), changes);
  });
}

void Opened::makeFolder(const std::string& path) {
  edit([&] { fitting(path, Kind::folder)->addFolder(baseName(path), changes); });
}

Undo Opened::remove(const std::string& path) {
  Undo result;
  edit([&] { result = folder(parentPath(path))->remove(baseName(path), changes); });
  return result;
}

bool Opened::move(const std::string& from, const std::string& to) {
  bool moved = false;
  edit([&] {
    moved = folder(parentPath(from))
                ->move(baseName(from), *fitting(to, entry(from)->kind()), baseName(to), changes);
  });
  return moved;
}

bool Opened::undo(const Undo& step) {
  bool done = false;
  edit([&] { done = step(changes); });
  return done;
}

SavePlan Opened::commit(Time now) {
  SavePlan plan = document->save(now, changes);
  complete(plan);
  inputs->apply(plan);
  return plan;
}

std::string Opened::saved() const {
  Changes ignored;
  SavePlan plan = document->save({}, ignored);
  complete(plan);
  return joinPieces(plan.at(0).content);
}

std::string Opened::packed() const {
  return joinPieces(format_.pack(*document->root(), "copy", {}).at(0).content);
}

}  // namespace relicfs::test
