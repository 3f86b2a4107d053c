#include "relicfs/tree/model/node.h"

#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/error.h"

namespace relicfs {

std::string Value::readPart(std::uint64_t offset, std::size_t length) const {
  std::string bytes = read();
  if (offset == 0 && bytes.size() <= length) return bytes;
  return std::string(clip(bytes, offset, length));
}

Undo Value::write(std::string_view /*bytes*/, Changes& /*changes*/) {
  throw Error(EACCES, "it is read-only");
}

void Link::retarget(Node& /*target*/, Changes& /*changes*/) {
  throw Refused("this link is derived, and cannot be pointed elsewhere");
}

std::optional<std::size_t> Folder::folderCount() const {
  std::size_t count = 0;
  list([&](std::string_view name) {
    const NodePtr entry = find(name);
    if (entry && entry->kind() == Kind::folder) ++count;
  });
  return count;
}

bool Folder::isOrdered(std::string_view /*name*/) const { return false; }

bool Folder::fits(std::string_view /*name*/, Kind /*kind*/) const { return false; }

std::string Folder::pattern() const { return "no new entries"; }

void Folder::screen(std::string_view /*name*/, std::string_view /*start*/) const {}

void Folder::addValue(std::string_view /*name*/, std::string_view /*bytes*/, Changes& /*changes*/) {
  throw Refused("this folder takes no new files");
}

void Folder::addLink(std::string_view /*name*/, Node& /*target*/, Changes& /*changes*/) {
  throw Refused("this folder takes no new links");
}

void Folder::addFolder(std::string_view /*name*/, Changes& /*changes*/) {
  throw Refused("this folder takes no new folders");
}

Undo Folder::remove(std::string_view /*name*/, Changes& /*changes*/) {
  throw Error(EPERM, "it cannot be removed");
}

bool Folder::move(std::string_view /*name*/, Folder& /*to*/, std::string_view /*newName*/,
                  Changes& /*changes*/) {
  return false;
}

}  // namespace relicfs
