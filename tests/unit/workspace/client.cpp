#include "client.h"

#include <algorithm>
#include <set>

#include "relicfs/tree/model/error.h"

namespace relicfs::test {

Client::Client(Disk& disk, const Settings& settings)
    : workspace(disk, clock, settings,
                [this](LogKind /*kind*/, const std::string& line) { (log += line) += '\n'; }) {}

void Client::request(const std::function<void()>& act, const std::function<void()>& answered) {
  ++requests;
  std::exception_ptr failure;
  try {
    act();
  } catch (const std::runtime_error&) {
    failure = std::current_exception();
  }
  const Workspace::Effects effects = workspace.endRequest();
  urgent_ = urgent_ || effects.save;
  for (const InodeNumber number : effects.notices.inodes) {
    if (!cached_.contains(number)) continue;
    cached_[number].bytes.reset();
    cached_[number].listing.reset();
  }
  if (!failure && answered) answered();
  for (const auto& [folder, name] : effects.notices.entries) {
    if (cached_.contains(folder)) cached_[folder].children.erase(name);
  }
  if (failure) std::rethrow_exception(failure);
}

void Client::learn(InodeNumber folder, const std::string& name, InodeNumber number) {
  ++cached_[number].lookups;
  cached_[number].kind = workspace.attributes(number).kind;
  cached_[folder].children[name] = number;
}

InodeNumber Client::find(const std::string& path) {
  if (path.empty()) return rootNumber;
  const InodeNumber folder = find(parentPath(path));
  return folder == 0 || cached_.at(folder).kind != Kind::folder ? 0 : child(folder, baseName(path));
}

InodeNumber Client::child(InodeNumber folder, const std::string& name) {
  if (const auto known = cached_[folder].children.find(name); known != cached_[folder].children.end())
    return known->second;
  Workspace::Lookup found;
  request([&] {
    found = workspace.lookup(folder, name, caller);
    if (found.number != 0)
      found.lasts ? learn(folder, name, found.number) : workspace.forget(found.number, 1);
  });
  return found.lasts ? found.number : 0;
}

InodeNumber Client::at(const std::string& path) {
  const InodeNumber number = find(path);
  if (number == 0) throw Error(ENOENT, "there is no {}", path);
  return number;
}

std::vector<std::string> Client::list(const std::string& path) { return list(at(path)); }

std::vector<std::string> Client::list(InodeNumber folder) {
  if (const auto& known = cached_[folder].listing) return *known;
  std::vector<std::string> names;
  std::uint64_t offset = 0;
  for (std::size_t before = SIZE_MAX; before != names.size();) {
    before = names.size();
    request([&] {
      workspace.list(folder, offset, 0,
                     [&](std::string_view name, const Attributes& attributes, std::uint64_t next) {
                       if (names.size() == before + 20) return false;
                       learn(folder, names.emplace_back(name), attributes.number);
                       offset = next;
                       return true;
                     });
    });
  }
  return *(cached_[folder].listing = std::move(names));
}

std::string Client::fetch(InodeNumber number) {
  const Attributes attributes = workspace.attributes(number);
  std::string bytes = attributes.kind == Kind::link ? workspace.readLink(number)
                                                    : workspace.read(number, 0, attributes.size + 1);
  if (bytes.size() != attributes.size)
    throw std::logic_error("the size of " + workspace.pathOf(number) + " is wrong");
  return bytes;
}

std::string Client::read(const std::string& path) { return read(at(path)); }

std::string Client::read(InodeNumber number) {
  std::string bytes = cached_[number].bytes.value_or("");
  if (!cached_[number].bytes) request([&] { cached_[number].bytes = bytes = fetch(number); });
  return bytes;
}

Client::Tree Client::tree(const std::string& top) {
  const pid_t own = std::exchange(caller, 0);
  Tree result;
  for (std::vector<std::pair<InodeNumber, std::string>> todo{{at(top), ""}}; !todo.empty();) {
    const auto [folder, above] = todo.back();
    todo.pop_back();
    for (const std::string& name : list(folder)) {
      const InodeNumber number = child(folder, name);
      const std::string path = joinPath(above, name);
      if (number == 0) throw std::logic_error(path + " is listed and not found");
      const Kind kind = cached_[number].kind;
      if (kind == Kind::folder) todo.emplace_back(number, path);
      result[path] = kind == Kind::folder ? "/" : (kind == Kind::link ? "-> " : "") + read(number);
    }
  }
  caller = own;
  return result;
}

void Client::findStale(InodeNumber number, const std::string& path, std::vector<std::string>& paths) {
  const Cached& known = cached_.at(number);
  try {
    workspace.attributes(number);
    if ((known.bytes && *known.bytes != fetch(number))) paths.push_back(path);
    if (known.listing) {
      std::multiset<std::string> names;
      workspace.list(number, 0, 0,
                     [&](std::string_view name, const Attributes& attributes, std::uint64_t /*next*/) {
                       ++cached_[attributes.number].lookups;
                       names.emplace(name);
                       return true;
                     });
      if (names != std::multiset(known.listing->begin(), known.listing->end())) paths.push_back(path + '/');
    }
  } catch (const Error& error) {
    return paths.push_back(path + ": " + error.what());
  }
  for (const auto& [name, child] : known.children) findStale(child, joinPath(path, name), paths);
}

std::vector<std::string> Client::stalePaths() {
  std::vector<std::string> paths;
  request([&] { findStale(rootNumber, "", paths); });
  return paths;
}

void Client::make(const std::string& path,
                  const std::function<InodeNumber(InodeNumber, const std::string&)>& act) {
  const InodeNumber folder = at(parentPath(path));
  if (cached_[folder].kind != Kind::folder) throw Error(ENOTDIR, "{} is in no folder", path);
  if (find(path) != 0) throw Error(EEXIST, "{} exists", path);
  InodeNumber made = 0;
  request([&] { made = act(folder, baseName(path)); },
          [&] {
            learn(folder, baseName(path), made);
            cached_[folder].listing.reset();
          });
}

InodeNumber Client::open(const std::string& path, Access access, bool exclusive) {
  InodeNumber file = find(path);
  if (access != Access::read && (file == 0 || exclusive)) {
    access = Access::overwrite;
    make(path, [&](InodeNumber folder, const std::string& name) {
      return file = workspace.makeFile(folder, name, 0644, exclusive, caller);
    });
  }
  if (file == 0 || cached_[file].kind != Kind::value) throw Error(ENOENT, "there is no file {}", path);
  request([&] {
    const Opening opening = workspace.open(file, access, caller);
    Cached& known = cached_[file];
    (access == Access::read ? known.readers : known.writers).push_back(opening.handle);
    if (!opening.keepPages) known.bytes.reset();
    if (!opening.pages.empty()) known.bytes = opening.pages;
    if (access == Access::overwrite) known.bytes = "";
  });
  return file;
}

void Client::writeAt(InodeNumber file, std::uint64_t offset, std::string_view bytes) {
  request([&] {
    workspace.write(writerOf(file), offset, bytes, Placing::atOffset, caller);
    std::optional<std::string>& held = cached_[file].bytes;
    if (held && held->size() < offset + bytes.size()) held->resize(offset + bytes.size());
    if (held) held->replace(offset, bytes.size(), bytes);
  });
}

void Client::truncate(InodeNumber file, std::uint64_t size) {
  request([&] { workspace.truncate(file, writerOf(file), size); }, [&] { cached_[file].bytes.reset(); });
}

void Client::close(InodeNumber file) {
  request([&] { workspace.close(writerOf(file), caller); });
}

void Client::fsync(InodeNumber file) {
  bool needsSave = false;
  request([&] { needsSave = workspace.sync(file, writerOf(file), caller); });
  if (needsSave) sync();
}

void Client::release(InodeNumber file, bool wasWriter) {
  std::vector<Handle>& handles = wasWriter ? cached_[file].writers : cached_[file].readers;
  const Handle handle = handles.back();
  handles.pop_back();
  request([&] { workspace.release(handle); });
}

void Client::write(const std::string& path, std::string_view bytes) {
  const InodeNumber file = open(path);
  try {
    if (!bytes.empty()) writeAt(file, 0, bytes);
    close(file);
  } catch (...) {
    release(file);
    throw;
  }
  release(file);
}

void Client::makeFolder(const std::string& path) {
  make(path, [&](InodeNumber folder, const std::string& name) {
    return workspace.makeFolder(folder, name, caller);
  });
}

void Client::makeLink(const std::string& path, const std::string& target) {
  make(path, [&](InodeNumber folder, const std::string& name) {
    return workspace.makeLink(folder, name, target, caller);
  });
}

void Client::rename(const std::string& path, const std::string& newPath) {
  const InodeNumber moved = at(path);
  const InodeNumber from = at(parentPath(path));
  const InodeNumber to = at(parentPath(newPath));
  if (cached_[to].kind != Kind::folder) throw Error(ENOTDIR, "{} is in no folder", newPath);
  if (find(newPath) == moved) return;
  if (isWithin(path, newPath)) throw Error(ENOTEMPTY, "{} is not empty", newPath);
  request([&] { workspace.rename(from, baseName(path), to, baseName(newPath), true, caller); },
          [&] {
            cached_[from].children.erase(baseName(path));
            cached_[to].children[baseName(newPath)] = moved;
            cached_[from].listing.reset();
            cached_[to].listing.reset();
          });
}

void Client::removeOne(const std::string& path) {
  const bool isFolder = kindOf(path) == Kind::folder;
  const InodeNumber folder = at(parentPath(path));
  const std::string name = baseName(path);
  request(
      [&] {
        isFolder ? workspace.removeFolder(folder, name, caller) : workspace.remove(folder, name, caller);
      },
      [&] {
        cached_[folder].children.erase(name);
        cached_[folder].listing.reset();
      });
}

void Client::remove(const std::string& path) {
  for (const std::string& name : kindOf(path) == Kind::folder ? list(path) : std::vector<std::string>()) {
    if (find(joinPath(path, name)) != 0) remove(joinPath(path, name));
  }
  removeOne(path);
}

void Client::wait(Duration time) {
  clock.passed += time;
  request([&] {
    WorkspaceLock lock(workspace.mutex);
    workspace.saveDue(lock);
    workspace.tick();
    workspace.watchSources(lock);
  });
}

int Client::sync() {
  int code = 0;
  request([&] {
    WorkspaceLock lock(workspace.mutex);
    code = workspace.saveAll(lock);
  });
  return code;
}

Account Client::prepareEnd() {
  Account account;
  request([&] {
    WorkspaceLock lock(workspace.mutex);
    account = workspace.prepareEnd(lock);
  });
  return account;
}

void Client::forgetAll() {
  request([&] {
    std::erase_if(cached_, [&](const auto& entry) {
      const Cached& known = entry.second;
      if (!known.readers.empty() || !known.writers.empty()) return false;
      workspace.forget(entry.first, known.lookups);
      return true;
    });
    cached_[rootNumber] = {};
  });
}

}  // namespace relicfs::test
