// Shows a list or a named value as a folder, in which objects are made, moved and removed.
#include "nodes.h"
#include "relicfs/tree/model/error.h"
#include "spelling.h"

namespace relicfs::golded {
namespace {

std::string originalName(const Model& model, Index list, std::size_t place, std::size_t count) {
  return positionOf(place, count) + labelOf(model.original(model.originalChild(list, place)));
}

class ObjectFolder final : public Folder {
 public:
  ObjectFolder(Model& model, Index index) : model_(model), index_(index) {}

  NodeId id() const override { return nodeId(Role::folder, index_); }

  void list(const Visitor& visit) const override {
    const ObjectView object = model_.object(index_);
    if (index_ == 0) visit("id");
    if (object.name) visit("name");
    if (object.type != Type::list) visit(valueFileName(object.type));
    if (const Sequence* children = model_.rearranged(index_)) {
      for (const Sequence::Entry& child : children->entries()) visit(child.name);
    } else {
      for (std::size_t i = 0, count = model_.originalCount(index_); i < count; ++i)
        visit(originalName(model_, index_, i, count));
    }
  }

  NodePtr find(std::string_view name) const override {
    if (const auto child = findChild(name)) {
      if (isFolderName(name)) return makeFolder(model_, *child);
      return makeField(model_, *child, Role::value);
    }
    const ObjectView object = model_.object(index_);
    if (name == "id" && index_ == 0) return makeField(model_, index_, Role::id);
    if (name == "name" && object.name) return makeField(model_, index_, Role::name);
    if (parseValueFileName(name) == object.type) return makeField(model_, index_, Role::value);
    return nullptr;
  }

  bool isOrdered(std::string_view name) const override { return parseLabel(name).has_value(); }

  std::optional<std::size_t> folderCount() const override {
    std::size_t count = 0;
    if (const Sequence* children = model_.rearranged(index_)) {
      for (const Sequence::Entry& child : children->entries()) count += isFolderName(child.name) ? 1 : 0;
      return count;
    }
    model_.forEachChild(index_, [&](Index child) {
      const ObjectView object = model_.original(child);
      count += object.name || object.type == Type::list ? 1 : 0;
    });
    return count;
  }

  bool fits(std::string_view name, Kind kind) const override {
    const auto label = parseLabel(name);
    if (kind == Kind::folder) return label && label->type == Type::list;
    return kind == Kind::value &&
           (label ? label->type != Type::list : name == "name" || parseValueFileName(name));
  }

  std::string pattern() const override {
    return "a position and an id up to 2047, as in 004-710 for a list or 005-751.int for a value";
  }

  void screen(std::string_view name, std::string_view start) const override {
    if (name == "id" && index_ == 0) return ids.screen(start);
    const auto label = parseLabel(name);
    const NodePtr node = find(name);
    if (!node && name != "name") requireRoomFor(label);
    Type type = label ? label->type : parseValueFileName(name).value_or(Type::data);
    if (name == "name") type = Type::string;
    const Value* old = node && type == Type::string ? node->asValue() : nullptr;
    screenPayload(type, start, old != nullptr ? old->read() : "");
  }

  void addValue(std::string_view name, std::string_view bytes, Changes& changes) override {
    if (const auto label = parseLabel(name)) {
      return addChild(
          name, {label->id(), label->type, false, {}, parsePayload(label->type, bytes, model_.predecessor)},
          changes);
    }
    if (name == "name") {
      setField(model_, index_, Role::name, {.name = parsePayload(Type::string, bytes, model_.predecessor)},
               changes);
      return;
    }
    requireRoomFor(std::nullopt);
    setValue(name, bytes, changes);
  }

  void addFolder(std::string_view name, Changes& changes) override {
    addChild(name, {.id = parseLabel(name).value().id()}, changes);
  }

  Undo remove(std::string_view name, Changes& changes) override {
    const auto child = findChild(name);
    if (!child) return setField(model_, index_, name == "name" ? Role::name : Role::value, {}, changes);
    report(changes, Role::folder, index_);
    return [folder = *this, taken = children().take(*child)](Changes& undone) {
      if (folder.model_.object(folder.index_).type != Type::list || !folder.children().restore(taken))
        return false;
      report(undone, Role::folder, folder.index_);
      return true;
    };
  }

  bool move(std::string_view name, Folder& to, std::string_view newName, Changes& changes) override {
    const auto& target = dynamic_cast<ObjectFolder&>(to);
    const auto child = findChild(name);
    const auto label = parseLabel(newName);
    if (child && label) {
      moveChild(*child, target, newName, *label, changes);
      return true;
    }
    if (target.index_ != index_ || !parseValueFileName(name) || !parseValueFileName(newName)) return false;
    setValue(newName, find(name)->asValue()->read(), changes);
    return true;
  }

 private:
  static bool isFolderName(std::string_view name) { return parseLabel(name).value().type == Type::list; }

  std::optional<Index> findChild(std::string_view name) const {
    if (const Sequence* children = model_.rearranged(index_)) return children->find(name);
    const std::size_t count = model_.originalCount(index_);
    const auto place = indexOf(name, count);
    if (!place || originalName(model_, index_, *place, count) != name) return std::nullopt;
    return model_.originalChild(index_, *place);
  }

  Sequence& children() const {
    return model_.rearrange(index_, [this] { return originalOrder(model_, index_); });
  }

  void requireList() const {
    const Type type = model_.object(index_).type;
    if (type != Type::list)
      throw Refused("this folder is a value, not a list; it holds {}", valueFileName(type));
  }

  // For a new child, or without a label for a value of its own.
  void requireRoomFor(const std::optional<Label>& label) const {
    requireList();
    if (label) label->id();
    if (!label && model_.childCount(index_) != 0) throw Refused("only an empty list can become a value");
  }

  void setValue(std::string_view name, std::string_view bytes, Changes& changes) {
    const Type type = parseValueFileName(name).value();
    setField(model_, index_, Role::value,
             {.type = type, .value = parsePayload(type, bytes, model_.predecessor)}, changes);
  }

  void addChild(std::string_view name, Object object, Changes& changes) {
    requireList();
    children().insert(std::string(name), model_.add(std::move(object)));
    report(changes, Role::folder, index_);
  }

  void moveChild(Index child, const ObjectFolder& to, std::string_view newName, Label label,
                 Changes& changes) {
    to.requireList();
    Object object = model_.copyOf(child);
    object.id = label.id();
    if (label.type != Type::list && label.type != object.type) {
      object.value = parsePayload(label.type, showPayload(object.type, object.value), object.value);
      object.type = label.type;
      changes.add(nodeId(Role::value, child));
    }
    model_.set(child, std::move(object));
    children().take(child);
    to.children().insert(std::string(newName), child);
    report(changes, Role::folder, index_);
    changes.add(to.id());
  }

  Model& model_;
  Index index_;
};

}  // namespace

Sequence originalOrder(const Model& model, Index list) {
  const std::size_t count = model.originalCount(list);
  Sequence order(count);
  for (std::size_t i = 0; i < count; ++i)
    order.insert(originalName(model, list, i, count), model.originalChild(list, i));
  return order;
}

FolderPtr makeFolder(Model& model, Index index) { return std::make_shared<ObjectFolder>(model, index); }

}  // namespace relicfs::golded
