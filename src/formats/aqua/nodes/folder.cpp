// Shows a dictionary, a stream, a list or an array as a folder, and turns its file operations into edits.
#include "../edits/actions.h"
#include "../edits/edits.h"
#include "nodes.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/names/position.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::aqua {
namespace {

// Leaves room for any suffix, since a link takes that of its target when it becomes the home.
constexpr std::size_t longestTypedStem = limits::nameLength - 15;

class ThingFolder final : public Folder {
 public:
  ThingFolder(Model& model, Ref thing) : model_(model), thing_(thing) {}

  NodeId id() const override { return nodeId(Role::folder, thing_); }

  // @actions comes first because it goes with the last slot that it tells of, and `rm -r` would miss it then.
  void list(const Visitor& visit) const override {
    if (hasActions()) visit(actionsName);
    if (model_.content(thing_).named) visit(listNameName);
    model_.table(thing_)->forEach([&](const Entry& entry) {
      if (!entry.isHidden) visit(entry.name);
    });
  }

  NodePtr find(std::string_view name) const override {
    if (name == actionsName) return hasActions() ? makeActions(model_, thing_) : nullptr;
    if (name == listNameName)
      return model_.content(thing_).named ? makeValue(model_, thing_, Role::listName) : nullptr;
    const auto entry = model_.find(thing_, name);
    if (!entry) return nullptr;
    if (entry->isLink || entry->name != name) return makeLink(model_, entry->place);
    if (isFolder(model_.type(entry->thing))) return makeFolder(model_, entry->thing);
    return makeValue(model_, entry->thing, Role::value);
  }

  std::optional<std::size_t> folderCount() const override {
    if (model_.extentOf(thing_).height == levelsOf(model_.type(thing_))) return 0;
    return model_.table(thing_)->folders();
  }

  bool isOrdered(std::string_view name) const override {
    if (isKeyed()) return false;
    const Label label(name);
    // A bare number is a dictionary's name, and also vim's scratch file.
    return isPositionStem(label.stem) && (label.type != Type::dictionary || model_.find(thing_, name));
  }

  bool fits(std::string_view name, Kind kind) const override {
    if (name == actionsName) return kind == Kind::value && isKeyed();
    if (name == listNameName) return kind == Kind::value && model_.type(thing_) == Type::list;
    const Label label(name);
    const Kind meant = !label.type ? Kind::link : isFolder(*label.type) ? Kind::folder : Kind::value;
    if (kind != meant || label.stem.size() > longestTypedStem) return false;
    return isKeyed() ? parseKeyName(label.stem).has_value() : isPositionStem(label.stem);
  }

  std::string pattern() const override {
    return fmt::format(
        "{} and a type: .int .atom .txt .float .bool .nil .bin .long or .date for a file, .link for a "
        "symlink, and nothing, .list .array or .stream for a folder",
        isKeyed() ? "a key" : "a position, such as 003 or 2.5,");
  }

  void screen(std::string_view name, std::string_view start) const override {
    if (!fits(name, Kind::value)) return;
    if (name == actionsName) return screenActions(model_, thing_, start);
    if (name == listNameName) return spellingOf(model_, thing_).screen(start);
    if (const auto entry = model_.find(thing_, name)) return spellingOf(model_, entry->thing).screen(start);
    try {
      Spelling{Label(name).type.value(), model_.dialectOf(thing_)}.screen(start);
      requireAddable(model_, thing_, name);
    } catch (const NotYet&) {
      return;
    } catch (const Refused&) {
      // The name may get its removed value back, and that one need not be fit to be added.
      const Ref removed = model_.lastRemoved(thing_, name);
      if (removed == none || model_.type(removed) != Label(name).type || isKeyTaken(name)) throw;
      spellingOf(model_, removed).screen(start);
    }
  }

  void addValue(std::string_view name, std::string_view bytes, Changes& changes) override {
    if (name == listNameName) {
      makeValue(model_, thing_, Role::listName)->write(bytes, changes);
    } else if (name != actionsName) {
      addThing(model_, thing_, name, bytes, changes);
    } else if (!writeActions(model_, thing_, bytes, changes)) {
      throw Refused("{} needs a line with an action other than 0", actionsName);
    }
  }

  void addLink(std::string_view name, Node& target, Changes& changes) override {
    addUse(model_, thing_, name, thingOf(target), changes);
  }

  void addFolder(std::string_view name, Changes& changes) override {
    addThing(model_, thing_, name, {}, changes);
  }

  Undo remove(std::string_view name, Changes& changes) override {
    if (name == actionsName) return writeActions(model_, thing_, {}, changes);
    if (name == listNameName) return changeContent(model_, thing_, {Type::list}, changes);
    const Entry entry = model_.find(thing_, name).value();
    // Whoever removes by an alias is going through an old listing. If the next use inherited each time, every
    // removal would redirect all the links that are left.
    return removeEntry(model_, entry, entry.name == name ? Heir::first : Heir::last, changes);
  }

  bool move(std::string_view name, Folder& to, std::string_view newName, Changes& changes) override {
    if (name.starts_with('@') || newName.starts_with('@')) return false;
    const Entry entry = model_.find(thing_, name).value();
    if (entry.name != name) throw Refused("this is no longer a link; move {} instead", printable(entry.name));
    const Ref folder = thingOf(to);
    if (model_.streamOf(folder) == model_.streamOf(thing_)) {
      moveEntry(model_, entry, folder, newName, changes);
      return true;
    }
    if (entry.isLink || !isFolder(model_.type(entry.thing))) return false;
    throw Error(EXDEV,
                "a nested stream has its own ids, so a folder can only be copied into it or out of it");
  }

 private:
  bool isKeyed() const { return hasKeys(model_.type(thing_)); }

  bool hasActions() const {
    const auto slots = model_.slots(thing_);
    return slots && slots->hasActions();
  }

  bool isKeyTaken(std::string_view name) const {
    return isKeyed() && model_.slots(thing_)->withStem(Label(name).stem) != nullptr;
  }

  Model& model_;
  Ref thing_;
};

}  // namespace

FolderPtr makeFolder(Model& model, Ref thing) { return std::make_shared<ThingFolder>(model, thing); }

}  // namespace relicfs::aqua
