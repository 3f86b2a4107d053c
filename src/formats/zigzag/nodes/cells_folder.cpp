// Shows `cells/`, where cells are made, named and deleted.
#include "../edits/effects.h"
#include "../edits/operations.h"
#include "nodes.h"
#include "relicfs/tree/model/derived.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::zigzag {
namespace {

class CellsFolder final : public InView<Folder> {
 public:
  using InView::InView;

  NodeId id() const override { return state().id(Role::cells); }

  void list(const Visitor& visit) const override {
    for (const Cell cell : state().listedCells()) visit(state().nameOf(cell));
  }

  NodePtr find(std::string_view name) const override {
    if (const Cell cell = state().cellNamed(name)) return makeCellFolder(view(), cell);
    const Cell named = space().names.byIdName(name);
    if (state().isPast() || !space().names.given().contains(named)) return nullptr;
    return makeDerivedLink(nodeId(Role::alias, named),
                           [view = view(), named] { return view->state.nameOf(named); });
  }

  std::optional<std::size_t> folderCount() const override {
    return space().isSmall() ? std::optional(state().listedCells().size()) : std::nullopt;
  }

  bool fits(std::string_view name, Kind kind) const override {
    return kind == Kind::folder && decodeKey(name).has_value();
  }

  std::string pattern() const override { return "a folder for each cell, whose name starts with no . or @"; }

  void addFolder(std::string_view name, Changes& changes) override {
    Edit edit(model());
    Cell cell = space().names.byIdName(name);
    if (cell == noCell && isNumeric(name)) {
      throw Refused("a number is the new cell's id: at most {}, and without zeros in front", greatestId);
    }
    if (cell == noCell) cell = edit.newCell();
    if (cell < firstForeign) edit.allot(cell);
    edit.setStanding(cell, {.name = std::string(name)});
    edit.commit(changes);
  }

  Undo remove(std::string_view name, Changes& changes) override {
    const Cell cell = state().cellNamed(name);
    if (cell == homeCell) throw Error(EPERM, "the home cell cannot be deleted");
    Edit edit(model());
    deleteCell(edit, cell);
    return edit.commit(changes);
  }

  bool move(std::string_view name, Folder& to, std::string_view newName, Changes& changes) override {
    const Cell cell = state().cellNamed(name);
    if (to.id() != id()) throw Refused("a cell stays in cells/; put it on a rank with ln -s");
    if (cell == homeCell) throw Error(EPERM, "the home cell cannot be renamed");
    if (newName != space().names.idName(cell) &&
        (isNumeric(newName) || space().names.byIdName(newName) != noCell)) {
      throw Refused("a cell's id cannot be changed; this one's is {}", printable(space().names.idName(cell)));
    }
    space().names.give(cell, std::string(newName));
    ranks().forget(changes);
    view()->spanTables.reset();
    changes.addBelow(nodeId(Role::top));
    changes.addBelow(nodeId(Role::outlines));
    reportExistence(model(), changes);
    return true;
  }
};

}  // namespace

FolderPtr makeCellsFolder(ViewPtr view) { return std::make_shared<CellsFolder>(std::move(view)); }

}  // namespace relicfs::zigzag
