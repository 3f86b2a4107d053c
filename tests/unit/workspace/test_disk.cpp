#include "test_disk.h"

#include <fcntl.h>

#include "fixture.h"

namespace relicfs::test {
namespace {

void changeNames(std::map<std::string, ino_t>& names, const std::map<std::string, ino_t>& change) {
  for (const auto& [path, file] : change) names[path] = file;
}

}  // namespace

TestDisk::TestDisk(std::string folder) : folder_(std::move(folder)) { scan(folder_); }

void TestDisk::scan(const std::string& folder) {
  for (const FolderEntry& entry : plain_.list(folder)) {
    const std::string path = joinPath(folder, entry.name);
    if (S_ISDIR(entry.type)) {
      scan(path);
    } else {
      const ino_t file = durable_[path] = track(path);
      files_.at(file).synced = bytesOf(file);
    }
  }
}

ino_t TestDisk::track(const std::string& path) {
  Descriptor descriptor = plain_.open(path, O_RDONLY, 0);
  const ino_t number = plain_.info(descriptor).inode;
  files_.try_emplace(number, File{std::move(descriptor), {}});
  return number;
}

std::string TestDisk::bytesOf(ino_t file) {
  const Descriptor& descriptor = files_.at(file).descriptor;
  std::string bytes(plain_.info(descriptor).size, '\0');
  plain_.read(descriptor, 0, bytes.data(), bytes.size());
  return bytes;
}

void TestDisk::noteNames(const Names& names) {
  pending_.push_back({parentPath(names.begin()->first), names});
}

std::set<TestDisk::State> TestDisk::outcomes() {
  std::set<State> states;
  for (unsigned survivors = 0; survivors < 1U << pending_.size(); ++survivors) {
    Names names = durable_;
    for (std::size_t i = 0; i < pending_.size(); ++i) {
      if ((survivors >> i & 1) != 0) changeNames(names, pending_[i].names);
    }
    addOutcomes(names, states);
  }
  return states;
}

void TestDisk::addOutcomes(const Names& names, std::set<State>& states) {
  State written;
  State lost;
  State zeroed;
  for (const auto& [path, file] : names) {
    if (file == 0) continue;
    const std::string name = path.substr(folder_.size() + 1);
    written[name] = bytesOf(file);
    zeroed[name] = lost[name] = files_.at(file).synced;
    zeroed[name].resize(written[name].size());
  }
  states.insert({written, lost, zeroed});
}

void TestDisk::restore(const std::string& folder, const State& state) {
  QuickDisk disk;
  disk.removeTree(folder);
  for (const auto& [name, bytes] : state) {
    disk.makeFolders(parentPath(joinPath(folder, name)), S_IRWXU);
    writeFile(joinPath(folder, name), bytes);
  }
}

void TestDisk::call() {
  if (beforeCall) beforeCall();
}

Descriptor TestDisk::open(const std::string& path, int flags, mode_t mode) {
  call();
  Descriptor file = plain_.open(path, flags, mode);
  if ((flags & O_CREAT) != 0 && watches(path)) noteNames({{path, track(path)}});
  return file;
}

std::size_t TestDisk::read(const Descriptor& file, std::uint64_t offset, char* into, std::size_t length) {
  call();
  return plain_.read(file, offset, into, length);
}

void TestDisk::write(const Descriptor& file, std::uint64_t offset, std::string_view bytes) {
  const std::size_t half = bytes.size() / 2;
  call();
  plain_.write(file, offset, bytes.substr(0, half));
  call();
  plain_.write(file, offset + half, bytes.substr(half));
}

void TestDisk::truncate(const Descriptor& file, std::uint64_t size) {
  call();
  plain_.truncate(file, size);
}

void TestDisk::sync(const Descriptor& file) {
  call();
  const ino_t number = plain_.info(file).inode;
  if (files_.contains(number)) files_.at(number).synced = bytesOf(number);
  std::erase_if(pending_, [&](const NameChange& change) {
    if (change.folder == file.path()) changeNames(durable_, change.names);
    return change.folder == file.path();
  });
}

void TestDisk::copyIdentity(const Descriptor& from, const Descriptor& to) {
  call();
  plain_.copyIdentity(from, to);
}

void TestDisk::setModified(const Descriptor& file, Time time) {
  call();
  plain_.setModified(file, time);
}

void TestDisk::rename(const std::string& from, const std::string& to, bool replace) {
  call();
  plain_.rename(from, to, replace);
  if (watches(to)) noteNames({{from, 0}, {to, track(to)}});
}

void TestDisk::remove(const std::string& path) {
  call();
  if (watches(path) && plain_.info(path)) noteNames({{path, 0}});
  plain_.remove(path);
}

void TestDisk::makeFolder(const std::string& path, mode_t mode) {
  call();
  plain_.makeFolder(path, mode);
}

FileInfo TestDisk::info(const Descriptor& file) {
  call();
  return plain_.info(file);
}

std::optional<FileInfo> TestDisk::info(const std::string& path) {
  call();
  std::optional<FileInfo> found = plain_.info(path);
  if (found && keepsNoOwner && path.ends_with(".relicfs-new")) ++found->group;
  return found;
}

}  // namespace relicfs::test
