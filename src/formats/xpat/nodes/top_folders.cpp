// Shows the top folder and `regions/`, where sets are made, renamed and removed.
#include "../edits/set_edit.h"
#include "nodes.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/names/names.h"

namespace relicfs::xpat {
namespace {

class SetsFolder final : public Folder {
 public:
  explicit SetsFolder(Database& database) : database_(database) {}

  NodeId id() const override { return nodeId(Role::sets); }
  std::optional<std::size_t> folderCount() const override { return database_.setsByName.size(); }

  void list(const Visitor& visit) const override {
    for (const Set& set : database_.sets) {
      if (set.present) visit(set.folderName);
    }
  }

  NodePtr find(std::string_view name) const override {
    const auto set = database_.setsByName.find(name);
    return set == database_.setsByName.end() ? nullptr : makeSetFolder(database_, set->second);
  }

  bool fits(std::string_view name, Kind kind) const override {
    return kind == Kind::folder && decodeKey(name);
  }
  std::string pattern() const override {
    return "a folder for each set, whose name does not start with . or @";
  }

  void addFolder(std::string_view name, Changes& changes) override { createSet(database_, name, changes); }

  Undo remove(std::string_view name, Changes& changes) override {
    return removeSet(database_, indexOfSet(name), changes);
  }

  bool move(std::string_view name, Folder& to, std::string_view newName, Changes& changes) override {
    if (to.id() != id()) throw Refused("a set stays in regions/");
    renameSet(database_, indexOfSet(name), newName, changes);
    return true;
  }

 private:
  SetIndex indexOfSet(std::string_view name) const { return database_.setsByName.at(std::string(name)); }

  Database& database_;
};

class TopFolder final : public Folder {
 public:
  explicit TopFolder(Database& database) : database_(database) {}

  NodeId id() const override { return nodeId(Role::top); }
  std::optional<std::size_t> folderCount() const override { return 2; }

  void list(const Visitor& visit) const override {
    if (database_.text) visit("text");
    visit("regions");
    visit("structure");
  }

  NodePtr find(std::string_view name) const override {
    if (name == "text" && database_.text) return makeTextFile(database_);
    if (name == "regions") return std::make_shared<SetsFolder>(database_);
    return name == "structure" ? makeStructureFolder(database_) : nullptr;
  }

  std::string pattern() const override {
    return "only `text`, `regions` and `structure`; a new set goes in regions/";
  }

  void screen(std::string_view name, std::string_view start) const override {
    if (name == "text" && database_.text) screenText(*database_.text, start, find(name));
  }

 private:
  Database& database_;
};

}  // namespace

FolderPtr makeTop(Database& database) { return std::make_shared<TopFolder>(database); }

}  // namespace relicfs::xpat
