// The tree is read in rounds: first what a space stores, then what it derives, which must agree.
#include "pack.h"

#include <set>

#include "bytes/encoding.h"
#include "bytes/writer.h"
#include "edits/operations.h"
#include "nodes/nodes.h"
#include "pack_tree.h"
#include "relicfs/tree/labels/top_links.h"
#include "relicfs/tree/names/paths.h"
#include "relicfs/tree/text/outline.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::zigzag {
namespace {

class Packer {
 public:
  explicit Packer(Folder& tree) : top_{NodePtr(NodePtr(), &tree), {}}, isLabelled_(hasLabels(tree)) {}

  SavePlan pack(Time now) {
    top_.forEachChild([&](const TreeEntry& entry) { checkTopEntry(entry); });
    top_.child("scrolls").forEachChild([&](const TreeEntry& entry) { addScroll(entry); });
    addCells();
    forEachCellEntry([&](Cell cell, const TreeEntry& entry) { addStored(cell, entry); });
    top_.child("dimensions").forEachChild([&](const TreeEntry& entry) { addDimension(entry); });
    if (state_.hasMasterRing()) throw Refused("dimensions/d.masterdim: {}", masterRingFault);
    const bool isUnpacked = space_.dimensions[masterDim].isListed || top_.child("versions").node;
    forEachCellEntry([&](Cell cell, const TreeEntry& entry) { checkDerived(cell, entry); });
    for (const auto& [entry, cells] : outlines_) checkOutline(entry, cells);
    finish(isUnpacked);
    return filesOfNewSpace(space_, now);
  }

 private:
  // Without labels, `cells/5-Mars` is a name that the user gave to a new cell.
  static bool hasLabels(const Folder& tree) {
    const NodePtr home = tree.find("home");
    return hasTopLinks(tree) ||
           (home && home->asLink() != nullptr && home->asLink()->target().starts_with("cells/1-"));
  }

  // The path of a cell's folder, less its label.
  std::string plainPath(const std::string& path) const {
    const std::string name = baseName(path);
    const std::string_view id = std::string_view(name).substr(0, name.find('-'));
    return isLabelled_ && isNumeric(id) ? joinPath(parentPath(path), id) : path;
  }

  void checkTopEntry(const TreeEntry& entry) const {
    static const std::set<std::string_view> known{"home",    "cells",    "dimensions",
                                                  "scrolls", "versions", controlFolderName};
    if (!known.contains(entry.path) && !isTopLink(*top_.node->asFolder(), entry.path))
      throw Refused("it has no place here; a space has cells, dimensions and scrolls");
    if (entry.path == "home" && plainPath(entry.linkedPath()) != "cells/1")
      throw Refused("the home cell is always cells/1");
  }

  void addScroll(const TreeEntry& folder) {
    const std::string key = decodeKey(folder.name()).value_or("/");
    if (!canNameScroll(key) || space_.findScroll(key)) throw Refused("no scroll can be called so");
    std::string text;
    folder.forEachChild([&](const TreeEntry& entry) {
      if (entry.name() == "text") text = entry.wholeText();
      if (entry.name() != "text" && entry.name() != "spans")
        throw Refused("a scroll has only text and spans");
    });
    space_.addScroll(key, makePiece(makeScroll(unitsOfShown(text))).blob);
  }

  // A name that GZigZag takes for an id is one. The other cells get the ids after those.
  void addCells() {
    std::vector<std::string> named;
    top_.child("cells").forEachChild([&](const TreeEntry& entry) {
      const std::string path = plainPath(entry.path);
      const auto id = decodeKey(baseName(path));
      if (!id) throw Refused("it has no place here; a cell's name starts with no . or @");
      if (!isNumeric(*id) && id->find_first_of(":@") == std::string::npos) return named.push_back(path);
      if (!isWellFormed(*id)) throw Refused("no cell can have that id");
      if (isNumeric(*id)) space_.nextFree = std::max(space_.nextFree, numberIn(*id) + 1);
      if (!cells_.emplace(path, space_.cellOf(*id)).second)
        throw Refused("another folder has the same id; the words after it are only a label");
    });
    for (const std::string& path : named) {
      if (space_.nextFree > greatestId)
        throw Refused("{}: the limit on cell ids is {}", printable(path), greatestId);
      cells_.emplace(path, space_.nextFree++);
    }
    if (cells_.try_emplace("cells/1", homeCell).second) setContent(homeCell, Tag::text, "HOME");
    cells_.emplace("home", homeCell);
  }

  template <typename Visit>
  void forEachCellEntry(Visit visit) {
    top_.child("cells").forEachChild([&](const TreeEntry& folder) {
      const Cell cell = cells_.at(plainPath(folder.path));
      folder.forEachChild([&](const TreeEntry& entry) { visit(cell, entry); });
    });
  }

  Cell linkedCell(const TreeEntry& link, std::string_view file = {}) const {
    std::string path = link.linkedPath();
    if (path.ends_with(file)) path.resize(path.size() - file.size());
    const auto found = cells_.find(plainPath(path));
    if (found == cells_.end()) throw Refused("its target is no cell of the tree");
    return found->second;
  }

  void setContent(Cell cell, Tag tag, std::string_view text) {
    space_.set(contentSlot, cell, space_.addContent(tag, storeText(text)));
  }

  // `span` comes before `text`, which is then only what the span shows.
  void addStored(Cell cell, const TreeEntry& entry) {
    const std::string_view name = entry.name();
    if (const auto side = splitSide(name)) {
      if (stepNamed(side->dimension)) return;
      const Dim dim = space_.dimensions.ofName(side->dimension);
      const Cell other = linkedCell(entry);
      return side->isPositive ? link(dim, cell, other) : link(dim, other, cell);
    }
    if (name != "span" && name != "text" && name != "accursed" && name != "id") {
      throw Refused("it has no place here; a cell takes {}", makeCellFolder(model_.present, cell)->pattern());
    }
    if (entry.node->asLink() != nullptr) return;
    if (name == "span") {
      const auto span = parseSpan(trim(entry.value()));
      if (!span) throw Refused("it is not a span, such as text.4:text.8");
      setContent(cell, Tag::span, showSpan(*span));
    } else if (name == "text" && space_.get(contentSlot, cell) == 0) {
      if (const std::string text = entry.value(); !text.empty()) setContent(cell, Tag::text, text);
    }
  }

  void link(Dim dim, Cell from, Cell to) {
    for (const auto& [side, cell, other] : {std::tuple(positive(dim), from, to), {negative(dim), to, from}}) {
      const Cell taken = space_.get(side, cell);
      if (taken != noCell && taken != other) {
        throw Refused(
            "elsewhere in the tree, {} of cell {} is {}; change or remove both ends of a link and its rank",
            printable(space_.dimensions.sideName(side)), printable(state_.nameOf(cell)),
            printable(state_.nameOf(taken)));
      }
      space_.set(side, cell, other);
    }
    space_.dimensions[dim].isListed = true;
  }

  void addDimension(const TreeEntry& folder) {
    const Dim dim = space_.dimensions.ofName(folder.name());
    space_.dimensions[dim].isListed = true;
    withFolders_.insert(dim);
    folder.forEachChild([&](const TreeEntry& rank) { addRank(dim, rank); });
  }

  void addRank(Dim dim, const TreeEntry& folder) {
    std::vector<Cell> cells;
    folder.forEachChild([&](const TreeEntry& entry) {
      if (entry.name() == outlineName || entry.name() == "ring") return;
      if (!splitPosition(entry.name()))
        throw Refused("it has no place here; a rank's entries start with a position");
      cells.push_back(linkedCell(entry));
      if (cells.size() > 1) link(dim, cells[cells.size() - 2], cells.back());
    });
    folder.forEachChild([&](const TreeEntry& entry) {
      if (entry.name() == outlineName && entry.node->asLink() == nullptr)
        outlines_.emplace_back(entry, cells);
      if (entry.name() != "ring") return;
      if (!trim(entry.value()).empty()) throw Refused("this file must be empty");
      if (!cells.empty()) link(dim, cells.back(), cells.front());
    });
  }

  void checkDerived(Cell cell, const TreeEntry& entry) {
    const std::string_view name = entry.name();
    if (name == "id" && trim(entry.value()) != showStored(space_.names.id(cell))) {
      throw Refused("a cell's id is its folder's name");
    }
    if (name == "accursed") checkCursor(cell, linkedCell(entry));
    if (name != "text" && name != "span") return;
    const Cell original = state_.originalOf(cell);
    if (entry.node->asLink() != nullptr) {
      if (original != cell && linkedCell(entry, "/" + std::string(name)) == original) return;
      throw Refused("only a clone has a link here, and it leads to the head of its rank on d.clone");
    }
    if (name == "text" ? entry.value() == state_.textOf(cell)
                       : parseSpan(trim(entry.value())) == space_.spanOf(state_.shownBy(cell))) {
      return;
    }
    if (original == cell) throw Refused("it is not what the cell's span shows; remove one of the two");
    throw Refused("it differs from that of cell {}, whose clone this is", printable(state_.nameOf(original)));
  }

  void checkCursor(Cell cell, Cell accursed) {
    const Cell linked = state_.accursedBy(cell);
    if (linked == accursed) return;
    if (linked != noCell)
      throw Refused("the links on d.cursor lead to cell {}", printable(state_.nameOf(linked)));
    Edit edit(model_);
    moveCursor(edit, cell, accursed);
    edit.commit(ignored_);
  }

  void checkOutline(const TreeEntry& entry, const std::vector<Cell>& cells) const {
    std::string outline;
    for (const Cell cell : cells) appendOutlineItem(outline, 0, state_.textOf(cell), false);
    if (entry.node->asValue() != nullptr && entry.node->asValue()->read() == outline) return;
    throw Refused("{}: it differs from the cells' texts; an outline can be edited only in a mount",
                  printable(entry.path));
  }

  // Adds the cells that GZigZag expects. A tree that came from a space gains them only for its new
  // dimensions.
  void finish(bool isUnpacked) {
    Edit edit(model_);
    if (!isUnpacked) addSpaceVersion(edit);
    for (Dim dim = 0; dim < space_.dimensions.count(); ++dim) {
      if (space_.dimensions[dim].isListed && (!isUnpacked || !withFolders_.contains(dim))) edit.prepare(dim);
    }
    edit.commit(ignored_);
  }

  TreeEntry top_;
  bool isLabelled_;
  Model model_{Space(), nullptr};
  Space& space_ = model_.space;
  const State& state_ = model_.present->state;
  // Each cell by the path of its folder.
  std::unordered_map<std::string, Cell> cells_;
  std::set<Dim> withFolders_;
  // The outlines that are no links, each with its rank.
  std::vector<std::pair<TreeEntry, std::vector<Cell>>> outlines_;
  Changes ignored_;
};

}  // namespace

SavePlan packSpace(Folder& tree, Time now) { return Packer(tree).pack(now); }

}  // namespace relicfs::zigzag
