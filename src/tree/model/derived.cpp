#include "relicfs/tree/model/derived.h"

#include <algorithm>

#include "relicfs/store/bytes.h"

namespace relicfs {
namespace {

class DerivedLink final : public Link {
 public:
  DerivedLink(NodeId id, std::function<std::string()> target, bool wanders)
      : id_(id), target_(std::move(target)), wanders_(wanders) {}

  NodeId id() const override { return id_; }
  Traits traits() const override { return {.permanent = true, .wanders = wanders_}; }
  std::string target() const override { return target_(); }

 private:
  NodeId id_;
  std::function<std::string()> target_;
  bool wanders_;
};

class DerivedValue final : public Value {
 public:
  DerivedValue(NodeId id, LongText text) : id_(id), text_(std::move(text)) {}

  NodeId id() const override { return id_; }
  Traits traits() const override { return {.readOnly = true, .permanent = text_.isPermanent}; }
  std::optional<Time> modified() const override { return text_.modified; }

  std::string read() const override { return std::string(text_.text()); }
  std::uint64_t size() const override { return text_.size ? text_.size() : text_.text().size(); }
  std::string readPart(std::uint64_t offset, std::size_t length) const override {
    return std::string(clip(text_.text(), offset, length));
  }

 private:
  NodeId id_;
  LongText text_;
};

class DerivedFolder final : public Folder {
 public:
  DerivedFolder(NodeId id, Listing listing) : id_(id), listing_(std::move(listing)) {}

  NodeId id() const override { return id_; }
  Traits traits() const override { return {.readOnly = !listing_.takesScratch}; }
  std::optional<Time> modified() const override { return listing_.modified; }

  void list(const Visitor& visit) const override { listing_.list(visit); }
  NodePtr find(std::string_view name) const override { return listing_.find(name); }
  std::optional<std::size_t> folderCount() const override {
    return listing_.folderCount ? listing_.folderCount() : std::nullopt;
  }
  void screen(std::string_view name, std::string_view start) const override {
    if (listing_.screen) listing_.screen(name, start);
  }

 private:
  NodeId id_;
  Listing listing_;
};

}  // namespace

NodePtr makeDerivedLink(NodeId id, std::function<std::string()> target) {
  return std::make_shared<DerivedLink>(id, std::move(target), true);
}

NodePtr makeFixedLink(NodeId id, std::string target) {
  return std::make_shared<DerivedLink>(id, [target = std::move(target)] { return target; }, false);
}

NodePtr makeDerivedValue(NodeId id, std::string text, std::optional<Time> modified) {
  return makeLongValue(
      id, {.text = [text = std::move(text)] { return std::string_view(text); }, .modified = modified});
}

NodePtr makeLongValue(NodeId id, LongText text) {
  return std::make_shared<DerivedValue>(id, std::move(text));
}

FolderPtr makeDerivedFolder(NodeId id, Listing listing) {
  return std::make_shared<DerivedFolder>(id, std::move(listing));
}

}  // namespace relicfs
