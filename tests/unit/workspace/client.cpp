#include "client.h"

namespace relicfs::test {

Inode* Client::find(const std::string& path) {
  if (path.empty()) return &workspace.inodes.root();
  Inode* inode = workspace.view.lookup(folderOf(path), baseName(path));
  if (inode != nullptr) inode->lookups = 1;
  return inode;
}

Inode& Client::at(const std::string& path) {
  Inode* inode = find(path);
  if (inode == nullptr) throw Error(ENOENT, "there is no {}", path);
  return *inode;
}

Inode& Client::folderOf(const std::string& path) { return at(parentPath(path)); }

std::vector<std::string> Client::list(const std::string& folder) {
  std::vector<std::string> names;
  workspace.view.list(at(folder), 0, [&](Inode& child, std::uint64_t /*offset*/) {
    names.push_back(child.name);
    return true;
  });
  return names;
}

std::string Client::read(const std::string& path) { return workspace.view.read(at(path), 0, SIZE_MAX); }

Client::Tree Client::tree(const std::string& top) {
  Tree result;
  for (std::vector<std::string> todo{top}; !todo.empty();) {
    const std::string folder = todo.back();
    todo.pop_back();
    for (const std::string& name : list(folder)) {
      const std::string path = joinPath(folder, name);
      Inode& inode = at(path);
      if (inode.kind == Kind::folder) todo.push_back(path);
      result[path.substr(top.empty() ? 0 : top.size() + 1)] = inode.kind == Kind::folder ? "/"
                                                              : inode.kind == Kind::link
                                                                  ? "-> " + workspace.view.readLink(inode)
                                                                  : read(path);
    }
  }
  workspace.endRequest();
  return result;
}

Inode& Client::open(const std::string& path) {
  Inode* file = find(path);
  if (file == nullptr) file = &workspace.entries.makeFile(folderOf(path), baseName(path), 0644);
  workspace.files.open(*file, Files::Access::overwrite);
  return *file;
}

void Client::write(const std::string& path, std::string_view bytes) {
  Inode& file = open(path);
  try {
    if (!bytes.empty()) workspace.files.write(file, 0, bytes, Files::Placing::atOffset);
    workspace.files.close(file);
  } catch (...) {
    workspace.files.release(file, true);
    throw;
  }
  workspace.files.release(file, true);
}

void Client::makeFolder(const std::string& path) {
  workspace.entries.makeFolder(folderOf(path), baseName(path));
}

void Client::makeLink(const std::string& path, const std::string& target) {
  workspace.entries.makeLink(folderOf(path), baseName(path), target);
}

void Client::rename(const std::string& path, const std::string& newPath) {
  workspace.entries.rename(folderOf(path), baseName(path), folderOf(newPath), baseName(newPath), true);
}

void Client::remove(const std::string& path) {
  if (at(path).kind != Kind::folder) return workspace.entries.remove(folderOf(path), baseName(path));
  for (const std::string& name : list(path)) remove(joinPath(path, name));
  workspace.entries.removeFolder(folderOf(path), baseName(path));
}

void Client::wait(Duration time) {
  clock.passed += time;
  WorkspaceLock lock(workspace.mutex);
  workspace.save(lock, false);
  workspace.tick();
  workspace.watcher.lookAround(lock);
  workspace.endRequest();
}

int Client::sync() {
  WorkspaceLock lock(workspace.mutex);
  workspace.save(lock, true);
  workspace.endRequest();
  return workspace.saver.failureCode();
}

void Client::forgetAll() {
  for (const InodeNumber number : workspace.inodes.numbers()) workspace.inodes.forget(number, UINT64_MAX);
  workspace.endRequest();
}

}  // namespace relicfs::test
