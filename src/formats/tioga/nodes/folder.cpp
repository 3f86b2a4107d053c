// Shows a node as a folder, in which children are made, moved and removed.
#include "nodes.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/names/paths.h"
#include "relicfs/tree/text/outline.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::tioga {
namespace {

constexpr std::string_view propsName = "props";

class OutlineLink final : public Link {
 public:
  NodeId id() const override { return nodeId(Role::outlineLink); }
  Traits traits() const override { return {.permanent = true}; }
  std::string target() const override { return joinPath(controlFolderName, outlineName); }
};

class NodeFolder final : public Folder {
 public:
  NodeFolder(Model& model, Index index) : model_(model), index_(index) {}

  NodeId id() const override { return nodeId(Role::folder, index_); }

  void list(const Visitor& visit) const override {
    const ParagraphView paragraph = model_.view(index_);
    if (index_ == 0) visit(outlineName);
    for (const Role role : {Role::text, Role::format, Role::comment, Role::looks}) {
      if (isSet(paragraph, role)) visit(nameOfField(role));
    }
    if (paragraph.showsProps()) visit(propsName);
    model_.listChildren(index_, visit);
  }

  NodePtr find(std::string_view name) const override {
    if (const auto role = fieldNamed(name)) {
      return *role == Role::text || isSet(model_.view(index_), *role) ? makeField(model_, index_, *role)
                                                                      : nullptr;
    }
    if (name == propsName) return model_.view(index_).showsProps() ? makeProps(model_, index_) : nullptr;
    if (name == outlineName && index_ == 0) return std::make_shared<OutlineLink>();
    const auto child = model_.findChild(index_, name);
    return child ? makeFolder(model_, *child) : nullptr;
  }

  std::optional<std::size_t> folderCount() const override {
    return model_.childCount(index_) + (model_.view(index_).showsProps() ? 1 : 0);
  }

  bool isOrdered(std::string_view name) const override { return isPositionStem(name); }

  bool fits(std::string_view name, Kind kind) const override {
    if (kind == Kind::folder) return name == propsName || isOrdered(name);
    return kind == Kind::value && fieldNamed(name);
  }

  std::string pattern() const override {
    return "text, format, comment, looks, props, and folders that start with a position, such as 004 or "
           "2.5-note";
  }

  void screen(std::string_view name, std::string_view start) const override {
    if (const auto role = fieldNamed(name)) screenField(model_, index_, *role, start);
  }

  void addValue(std::string_view name, std::string_view bytes, Changes& changes) override {
    const Role role = fieldNamed(name).value();
    if (role != Role::comment && trim(parseText(bytes)).empty())
      throw Refused("an empty {} sets nothing", name);
    makeField(model_, index_, role)->write(bytes, changes);
  }

  void addFolder(std::string_view name, Changes& changes) override {
    if (name == propsName) {
      Paragraph paragraph = model_.copyOf(index_);
      paragraph.keepsProps = true;
      replaceParagraph(model_, index_, std::move(paragraph), changes);
      return;
    }
    const Index child = model_.add({.awaitsText = true});
    rearrange(changes).insert(std::string(name), child);
  }

  Undo remove(std::string_view name, Changes& changes) override {
    if (const auto role = fieldNamed(name)) return clearField(model_, index_, *role, changes);
    if (name == propsName) {
      Paragraph paragraph = model_.copyOf(index_);
      std::erase_if(paragraph.properties,
                    [](const Property& property) { return property.name != charSetsName; });
      paragraph.keepsProps = false;
      return replaceParagraph(model_, index_, std::move(paragraph), changes);
    }
    const Index child = model_.findChild(index_, name).value();
    const Model::Stamp before = model_.stamp();
    const Sequence::Taken taken = rearrange(changes).take(child);
    return [folder = *this, taken, before, after = model_.stamp()](Changes& undone) {
      if (folder.find(taken.entry.name)) return false;
      const bool wasLast = folder.model_.stamp() == after;
      const bool restored = folder.rearrange(undone).restore(taken);
      if (wasLast) folder.model_.restamp(before);
      return restored;
    };
  }

  bool move(std::string_view name, Folder& to, std::string_view newName, Changes& changes) override {
    const auto child = model_.findChild(index_, name);
    const auto* target = dynamic_cast<NodeFolder*>(&to);
    if (!child || target == nullptr || !isOrdered(newName)) return false;
    rearrange(changes).take(*child);
    target->rearrange(changes).insert(std::string(newName), *child);
    return true;
  }

 private:
  Sequence& rearrange(Changes& changes) const {
    changes.add(id());
    reportViews(changes);
    return model_.rearrange(index_);
  }

  Model& model_;
  Index index_;
};

}  // namespace

FolderPtr makeFolder(Model& model, Index index) { return std::make_shared<NodeFolder>(model, index); }

}  // namespace relicfs::tioga
