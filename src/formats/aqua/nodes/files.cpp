// Shows values, @actions and further uses of an object as files and links, and takes what is saved to them.
#include <algorithm>

#include "../edits/actions.h"
#include "../edits/edits.h"
#include "nodes.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/names/paths.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::aqua {
namespace {

class ValueFile final : public Value {
 public:
  ValueFile(Model& model, Ref thing, Role role) : model_(model), thing_(thing), role_(role) {}

  NodeId id() const override { return nodeId(role_, thing_); }

  std::string read() const override { return std::string(model_.file(thing_)); }

  std::uint64_t size() const override { return model_.file(thing_).size(); }

  std::string readPart(std::uint64_t offset, std::size_t length) const override {
    return std::string(clip(model_.file(thing_), offset, length));
  }

  Undo write(std::string_view bytes, Changes& changes) override {
    return changeContent(
        model_, thing_,
        {model_.type(thing_), spellingOf(model_, thing_).parse(bytes), role_ == Role::listName}, changes);
  }

 private:
  Model& model_;
  Ref thing_;
  Role role_;
};

class ActionsFile final : public Value {
 public:
  ActionsFile(Model& model, Ref dictionary) : model_(model), dictionary_(dictionary) {}

  NodeId id() const override { return nodeId(Role::actions, dictionary_); }

  std::string read() const override {
    const auto slots = model_.slots(dictionary_);
    return slots ? showActions(*slots) : std::string();
  }

  Undo write(std::string_view bytes, Changes& changes) override {
    if (!model_.slots(dictionary_)) throw Refused("only a dictionary has {}", actionsName);
    return writeActions(model_, dictionary_, bytes, changes);
  }

 private:
  Model& model_;
  Ref dictionary_;
};

class UseLink final : public Link {
 public:
  UseLink(Model& model, Ref place) : model_(model), place_(place) {}

  NodeId id() const override { return nodeId(Role::link, place_); }

  std::string target() const override {
    const Entry use = entry();
    return relativePath(pathOf(use.owner), pathOf(use.thing));
  }

  void retarget(Node& target, Changes& changes) override {
    redirect(model_, entry(), thingOf(target), changes);
  }

 private:
  template <typename Found>
  static Found present(std::optional<Found> found) {
    if (!found) throw Error(ENOENT, "it has been removed");
    return std::move(*found);
  }

  Entry entry() const { return present(model_.entryAt(place_)); }

  std::string pathOf(Ref thing) const {
    std::string path;
    for (const Entry& step : present(model_.wayTo(thing))) (path += '/') += step.name;
    return path;
  }

  Model& model_;
  Ref place_;
};

}  // namespace

ValuePtr makeValue(Model& model, Ref thing, Role role) {
  return std::make_shared<ValueFile>(model, thing, role);
}

ValuePtr makeActions(Model& model, Ref dictionary) {
  return std::make_shared<ActionsFile>(model, dictionary);
}

NodePtr makeLink(Model& model, Ref place) { return std::make_shared<UseLink>(model, place); }

Spelling spellingOf(const Model& model, Ref thing) {
  const Content content = model.content(thing);
  Spelling spelling{content.type == Type::list ? Type::atom : content.type, model.dialectOf(thing)};
  if (content.type != Type::list || content.named) spelling.old = content.bytes;
  if (spelling.type != Type::atom && spelling.type != Type::text) return spelling;
  // A text that is all ASCII for a while remembers how the source had it.
  const Content came =
      model.source().holds(thing) && isAscii(content.bytes) ? contentOf(model.source(), thing) : content;
  spelling.isLatin1 = !isUtf8(came.type == content.type ? came.bytes : content.bytes);
  return spelling;
}

Undo changeContent(Model& model, Ref thing, OwnedContent next, Changes& changes) {
  OwnedContent old = OwnedContent::of(model.content(thing));
  if (old.view() == next.view()) return {};
  changes.add(nodeId(next.type == Type::list ? Role::listName : Role::value, thing));
  if (old.named != next.named) changes.add(nodeId(Role::folder, thing));
  reportViews(changes);
  model.setContent(thing, next);
  return [&model, thing, old = std::move(old), next = std::move(next)](Changes& undone) {
    if (model.content(thing) != next.view()) return false;
    changeContent(model, thing, old, undone);
    return true;
  };
}

Ref thingOf(const Node& node) {
  const NodeId id = node.id();
  const auto thing = static_cast<Ref>(id.index);
  if (id != nodeId(Role::folder, thing) && id != nodeId(Role::value, thing)) {
    throw Refused("a link leads to a value or a folder, not to {} or {}", actionsName, listNameName);
  }
  return thing;
}

}  // namespace relicfs::aqua
