// Shows one set as a folder, with its `ranges` and its `description`.
#include "../edits/region_edit.h"
#include "../edits/set_edit.h"
#include "nodes.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::xpat {
namespace {

class RangesFile final : public Value {
 public:
  RangesFile(Database& database, SetIndex set) : database_(database), set_(set) {}

  NodeId id() const override { return nodeId(Role::ranges, set_); }
  Traits traits() const override { return {.readOnly = !database_.lockOf(set_).empty(), .permanent = true}; }

  std::string read() const override { return showRanges(members(), database_.holdsMatches(set_)); }
  std::uint64_t size() const override { return shownRangesSize(members(), database_.holdsMatches(set_)); }
  std::string readPart(std::uint64_t offset, std::size_t length) const override {
    return std::string(clip(database_.shownRanges(set_), offset, length));
  }

  Undo write(std::string_view bytes, Changes& changes) override {
    return setRanges(database_, set_, parseRanges(bytes, rulesFor(database_, set_)), changes);
  }

 private:
  const Members& members() const { return *database_.sets[set_].members; }

  Database& database_;
  SetIndex set_;
};

class DescriptionFile final : public Value {
 public:
  DescriptionFile(Database& database, SetIndex set) : database_(database), set_(set) {}

  NodeId id() const override { return nodeId(Role::description, set_); }
  std::string read() const override { return showValue(asUtf8(stored())); }

  Undo write(std::string_view bytes, Changes& changes) override {
    if (database_.sets[set_].description && bytes == read()) return {};
    const std::string old = stored();
    return setDescription(database_, set_, storeDescription(parseValue(bytes, asUtf8(old)), old), changes);
  }

 private:
  std::string stored() const { return database_.sets[set_].description.value_or(""); }

  Database& database_;
  SetIndex set_;
};

class SetFolder final : public Folder {
 public:
  SetFolder(Database& database, SetIndex index) : database_(database), index_(index) {}

  NodeId id() const override { return nodeId(Role::set, index_); }
  std::optional<std::size_t> folderCount() const override { return 0; }

  // `ranges` comes last, so that a copy in this order finds no file there before it brings it.
  void list(const Visitor& visit) const override {
    if (set().description) visit("description");
    if (database_.showsRegions(index_))
      set().members->forEach([&](Slot slot) { visit(set().members->nameOf(slot)); });
    if (set().members) visit("ranges");
  }

  NodePtr find(std::string_view name) const override {
    if (const auto slot = findRegion(name)) return makeRegionFile(database_, index_, *slot);
    if (name == "ranges" && set().members) return std::make_shared<RangesFile>(database_, index_);
    if (name == "description" && set().description)
      return std::make_shared<DescriptionFile>(database_, index_);
    return nullptr;
  }

  bool isOrdered(std::string_view name) const override { return isRegionName(name); }

  bool fits(std::string_view name, Kind kind) const override {
    if (kind != Kind::value) return false;
    return name == "description" ? database_.dictionary.has_value()
                                 : database_.showsRegions(index_) && isRegionName(name);
  }

  std::string pattern() const override {
    return "`description`, `ranges`, and a file such as 001.txt for each line of that";
  }

  void screen(std::string_view name, std::string_view start) const override {
    if (name == "ranges" && set().members) return screenRanges(start, rulesFor(database_, index_));
    if (name == "description") {
      const std::string old = set().description.value_or("");
      storeDescription(parseValueStart(start, asUtf8(old)), old);
    } else if (fits(name, Kind::value)) {
      if (!set().members->knows(name)) requireAwaitingRanges();
      screenText(*database_.text, start, find(name));
    }
  }

  void addValue(std::string_view name, std::string_view bytes, Changes& changes) override {
    if (name == "description") {
      DescriptionFile(database_, index_).write(bytes, changes);
      return;
    }
    requireAwaitingRanges();
    set().awaited[std::string(name)] = fingerprintOf(bytes);
    throw NotYet("a region is a stretch of the text, so it needs its line in `ranges`");
  }

  Undo remove(std::string_view name, Changes& changes) override {
    if (const auto slot = findRegion(name)) return removeRegion(database_, index_, *slot, changes);
    return setDescription(database_, index_, std::nullopt, changes);
  }

  bool move(std::string_view name, Folder& to, std::string_view newName, Changes& changes) override {
    const auto* target = dynamic_cast<SetFolder*>(&to);
    const auto slot = findRegion(name);
    if (target == nullptr || !slot || !isRegionName(newName)) return false;
    moveRegion(database_, index_, *slot, target->index_, newName, changes);
    return true;
  }

 private:
  Set& set() const { return database_.sets[index_]; }

  // Only a copy into a new set may bring a region's file before its line.
  void requireAwaitingRanges() const {
    if (set().entry.origin || !database_.dictionary || set().members->spans.size() != 0)
      throw Refused("a region is a stretch of the text, so it is made by a new line in `ranges`");
  }

  std::optional<Slot> findRegion(std::string_view name) const {
    return database_.showsRegions(index_) ? set().members->find(name) : std::nullopt;
  }

  Database& database_;
  SetIndex index_;
};

}  // namespace

FolderPtr makeSetFolder(Database& database, SetIndex set) {
  return std::make_shared<SetFolder>(database, set);
}

}  // namespace relicfs::xpat
