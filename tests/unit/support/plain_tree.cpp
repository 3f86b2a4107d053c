#include "plain_tree.h"

#include "relicfs/store/bytes.h"

namespace relicfs::test {
namespace {

class PlainFile final : public Value {
 public:
  explicit PlainFile(std::string bytes) : bytes_(std::move(bytes)) {}

  NodeId id() const override { return {}; }
  std::string read() const override { return bytes_; }

 private:
  std::string bytes_;
};

class PlainLink final : public Link {
 public:
  explicit PlainLink(std::string target) : target_(std::move(target)) {}

  NodeId id() const override { return {}; }
  std::string target() const override { return target_; }

 private:
  std::string target_;
};

struct PlainFolder final : Folder {
  NodeId id() const override { return {}; }

  void list(const Visitor& visit) const override {
    for (const auto& named : entries) visit(named.first);
  }

  NodePtr find(std::string_view name) const override {
    const auto found = entries.find(name);
    return found != entries.end() ? found->second : behind ? behind->find(name) : nullptr;
  }

  std::map<std::string, NodePtr, std::less<>> entries;
  FolderPtr behind;
};

}  // namespace

FolderPtr plainTree(const Tree& files) {
  const auto folder = std::make_shared<PlainFolder>();
  std::map<std::string, Tree> below;
  for (const auto& [path, content] : files) {
    std::string_view rest = path;
    const std::string name(takeUntil(rest, '/'));
    if (!rest.empty()) {
      below[name].emplace(rest, content);
    } else if (content.starts_with("-> ")) {
      folder->entries[name] = std::make_shared<PlainLink>(content.substr(3));
    } else {
      folder->entries[name] = std::make_shared<PlainFile>(content);
    }
  }
  for (const auto& [name, inner] : below) folder->entries[name] = plainTree(inner);
  return folder;
}

FolderPtr withEntry(FolderPtr folder, std::string_view name, NodePtr entry) {
  const auto wider = std::make_shared<PlainFolder>();
  wider->behind = std::move(folder);
  wider->entries.emplace(name, std::move(entry));
  return wider;
}

}  // namespace relicfs::test
