// Shows one cell as a folder, in which links to neighbours are made and broken.
#include "../bytes/encoding.h"
#include "../edits/operations.h"
#include "nodes.h"
#include "relicfs/tree/model/derived.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::zigzag {
namespace {

class CellFolder final : public InView<Folder> {
 public:
  CellFolder(ViewPtr view, Cell cell) : InView(std::move(view)), cell_(cell) {}

  NodeId id() const override { return state().id(Role::cell, cell_); }
  std::optional<Time> modified() const override { return state().modified(cell_); }
  std::optional<std::size_t> folderCount() const override { return 0; }

  // What is derived comes before what it is derived from, so that `rm -r` finds every name still there.
  void list(const Visitor& visit) const override {
    if (showsSpan()) visit("span");
    visit("text");
    if (state().accursedBy(cell_) != noCell) visit("accursed");
    for (const Step step : {Step::content, Step::cell, Step::version}) {
      for (const bool forward : {true, false}) {
        if (!hasStepLink(*view(), cell_, step, forward)) continue;
        visit(std::string(stepNames.at(static_cast<std::size_t>(step))) + (forward ? '+' : '-'));
      }
    }
    for (const auto& [name, dim] : space().dimensions.byName()) {
      if (state().get(positive(dim), cell_) != noCell) visit(name + '+');
      if (state().get(negative(dim), cell_) != noCell) visit(name + '-');
    }
  }

  NodePtr find(std::string_view name) const override {
    if (name == "text") return isClone() ? linkToOriginal(Role::textLink, "/text") : makeText(view(), cell_);
    if (name == "span" && showsSpan()) {
      return isClone() ? linkToOriginal(Role::spanLink, "/span") : makeSpan(view(), cell_);
    }
    if (name == "accursed" && state().accursedBy(cell_) != noCell) return makeAccursedLink(view(), cell_);
    if (name == "id") {
      return makeDerivedValue(state().id(Role::id, cell_), showValue(showStored(space().names.id(cell_))));
    }
    const auto split = splitSide(name);
    if (!split) return nullptr;
    if (const auto step = stepNamed(split->dimension))
      return makeStepLink(view(), cell_, *step, split->isPositive);
    const auto side = space().dimensions.findSide(name);
    return side && state().get(*side, cell_) != noCell ? makeNeighbourLink(view(), cell_, *side) : nullptr;
  }

  bool fits(std::string_view name, Kind kind) const override {
    if (kind != Kind::link) return kind == Kind::value && name == "span";
    return name == "accursed" || (splitSide(name) && decodeKey(name));
  }

  std::string pattern() const override {
    return "text, span, accursed, and links called by a dimension and a side, such as d.1+";
  }

  void screen(std::string_view name, std::string_view start) const override {
    if (name == "text") screenText(start, state().textOf(cell_));
    if (name != "span") return;
    const auto span = space().spanOf(state().shownBy(cell_));
    if (!span) requireOriginal();
    if (!span || !showValue(showSpan(*span)).starts_with(start)) screenSpanFile(space(), start);
  }

  void addValue(std::string_view /*name*/, std::string_view bytes, Changes& changes) override {
    requireOriginal();
    makeSpan(view(), cell_)->asValue()->write(bytes, changes);
  }

  void addLink(std::string_view name, Node& target, Changes& changes) override {
    const Cell other = targetCell(target);
    Edit edit(model());
    if (const auto split = splitSide(name)) {
      setNeighbour(edit, split->sideOf(space().dimensions.ofName(split->dimension)), cell_, other);
    } else {
      moveCursor(edit, cell_, other);
    }
    edit.commit(changes);
  }

  Undo remove(std::string_view name, Changes& changes) override {
    Edit edit(model());
    if (const auto side = space().dimensions.findSide(name)) {
      edit.cut(*side, cell_);
    } else {
      edit.setContent(cell_, copyOfText());
    }
    return edit.commit(changes);
  }

 private:
  bool isClone() const { return state().originalOf(cell_) != cell_; }
  bool showsSpan() const { return space().record(state().shownBy(cell_)).tag == Tag::span; }

  void requireOriginal() const {
    if (!isClone()) return;
    throw Refused("a clone shows its original's text; give the span to cells/{}",
                  printable(state().nameOf(state().originalOf(cell_))));
  }

  NodePtr linkToOriginal(Role role, const char* file) const {
    return makeDerivedLink(state().id(role, cell_), [view = view(), cell = cell_, file] {
      return "../" + view->state.nameOf(view->state.originalOf(cell)) + file;
    });
  }

  // What a cell keeps when its span is removed. The removal must not fail, or the cell could not be deleted.
  Content copyOfText() {
    try {
      return space().addContent(Tag::text, storeText(state().textOf(cell_)));
    } catch (const Refused& refusal) {
      model().remarks.push_back(
          fmt::format("cell {} is empty without its span {}: {}", printable(state().nameOf(cell_)),
                      printable(space().record(state().shownBy(cell_)).value), refusal.what()));
      return 0;
    }
  }

  Cell cell_;
};

}  // namespace

FolderPtr makeCellFolder(ViewPtr view, Cell cell) {
  return std::make_shared<CellFolder>(std::move(view), cell);
}

}  // namespace relicfs::zigzag
