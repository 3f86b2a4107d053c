// Shows an object's value, name or id as a file, and takes what is saved to it.
#include "nodes.h"
#include "relicfs/store/bytes.h"
#include "spelling.h"

namespace relicfs::golded {
namespace {

bool sameField(Role role, const Object& a, const Object& b) {
  if (role == Role::id) return a.id == b.id;
  return role == Role::name ? a.name == b.name : a.type == b.type && a.value == b.value;
}

class Field final : public Value {
 public:
  Field(Model& model, Index index, Role role) : model_(model), index_(index), role_(role) {}

  NodeId id() const override { return nodeId(role_, index_); }
  Traits traits() const override { return {.permanent = role_ == Role::id}; }

  std::string read() const override {
    const ObjectView object = model_.object(index_);
    if (role_ == Role::id) return showInteger(object.id);
    if (role_ == Role::name) return showPayload(Type::string, object.name.value_or(""));
    return showPayload(object.type, object.value);
  }

  std::uint64_t size() const override {
    return isBlock() ? model_.object(index_).value.size() : read().size();
  }

  std::string readPart(std::uint64_t offset, std::size_t length) const override {
    if (!isBlock()) return Value::readPart(offset, length);
    return std::string(clip(model_.object(index_).value, offset, length));
  }

  Undo write(std::string_view bytes, Changes& changes) override {
    Object object = model_.copyOf(index_);
    if (role_ == Role::id) object.id = static_cast<std::uint16_t>(ids.parse(bytes));
    if (role_ == Role::name) object.name = parsePayload(Type::string, bytes, object.name.value_or(""));
    if (role_ == Role::value) object.value = parsePayload(object.type, bytes, object.value);
    return setField(model_, index_, role_, std::move(object), changes);
  }

 private:
  bool isBlock() const { return role_ == Role::value && model_.object(index_).type == Type::data; }

  Model& model_;
  Index index_;
  Role role_;
};

}  // namespace

ValuePtr makeField(Model& model, Index index, Role role) {
  return std::make_shared<Field>(model, index, role);
}

Undo setField(Model& model, Index index, Role role, Object edited, Changes& changes) {
  Object old = model.copyOf(index);
  if (sameField(role, old, edited)) return {};
  Object next = old;
  if (role == Role::id) next.id = edited.id;
  if (role == Role::name) next.name = edited.name;
  if (role == Role::value) std::tie(next.type, next.value) = std::tie(edited.type, edited.value);
  report(changes, role, index);
  if (next.type != old.type || next.name.has_value() != old.name.has_value()) {
    changes.add(nodeId(Role::folder, index));
  }
  model.set(index, std::move(next));
  return [&model, index, role, old = std::move(old), edited = std::move(edited)](Changes& undone) {
    const bool gainedChildren = role == Role::value && model.childCount(index) != 0;
    if (gainedChildren || !sameField(role, model.copyOf(index), edited)) return false;
    setField(model, index, role, old, undone);
    return true;
  };
}

}  // namespace relicfs::golded
