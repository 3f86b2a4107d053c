#include "views.h"

#include "../nodes/nodes.h"
#include "page.h"
#include "relicfs/store/path.h"
#include "relicfs/tree/model/derived.h"
#include "relicfs/tree/model/limits.h"
#include "relicfs/tree/model/rendered_value.h"
#include "relicfs/tree/page/page.h"
#include "space_text.h"
#include "space_text_saving.h"
#include "table_saving.h"

namespace relicfs::zigzag {
namespace {

// A text that is rendered from one state.
class StateText : public InView<RenderedValue> {
 public:
  using InView::InView;

  Traits traits() const override { return {.readOnly = state().isPast(), .permanent = true}; }

 protected:
  // Only the save that finishes an abandoned one changes the past.
  std::uint64_t edition() const final { return state().isPast() ? space().finishedSaves() : model().edition; }
};

class SpaceText final : public StateText {
 public:
  using StateText::StateText;

  NodeId id() const override { return state().id(Role::spaceText); }

  Undo write(std::string_view bytes, Changes& changes) override {
    return saveSpaceText(model(), read(), bytes, changes);
  }

  void screen(std::string_view start) const override {
    if (start.size() <= longestScreenedTable) screenSpaceText(state(), start);
  }

 protected:
  std::string render() const override { return showSpace(state()); }
};

class RowView final : public StateText {
 public:
  RowView(ViewPtr view, NodeId id, Axes axes) : StateText(std::move(view)), id_(id), axes_(std::move(axes)) {}

  NodeId id() const override { return id_; }

  Undo write(std::string_view bytes, Changes& changes) override {
    if (!state().exists(corner()))
      throw Refused("line 1: the cell at which the table starts has been deleted");
    return saveTable(model(), axes_, corner(), read(), bytes, changes);
  }

  void screen(std::string_view start) const override {
    if (start.size() <= longestScreenedTable) screenTable(render(), start);
  }

 protected:
  std::string render() const override {
    return showRows(state(), rowStarts(state(), axes_, corner()), axes_.across);
  }

 private:
  Cell corner() const { return static_cast<Cell>(id_.index); }

  NodeId id_;
  Axes axes_;
};

class ParameterList final : public StateText {
 public:
  ParameterList(ViewPtr view, Cell start) : StateText(std::move(view)), start_(start) {}

  NodeId id() const override { return state().id(Role::parameterList, start_); }
  Traits traits() const override { return {.readOnly = true, .permanent = true}; }

 protected:
  std::string render() const override { return showRows(state(), parametersFrom(state(), start_), "d.1"); }

 private:
  Cell start_;
};

// A folder with a file for every cell. It lists those of the corners along two dimensions.
class FilePerCell : public InView<Folder> {
 public:
  FilePerCell(ViewPtr view, Axes axes) : InView(std::move(view)), axes_(std::move(axes)) {}

  std::optional<std::size_t> folderCount() const final { return 0; }

  void list(const Visitor& visit) const final {
    for (const Cell cell : cornersOf(state(), axes_)) visit(fileName(cell));
  }

  NodePtr find(std::string_view name) const final {
    if (!name.ends_with(tableSuffix)) return nullptr;
    const std::string_view stem = name.substr(0, name.size() - tableSuffix.size());
    Cell cell = state().cellNamed(stem);
    if (cell == noCell) cell = space().names.byIdName(stem);
    if (!state().exists(cell)) return nullptr;
    if (name == fileName(cell)) return fileOf(cell);
    return makeFixedLink(aliasOf(cell), fileName(cell));
  }

  void screen(std::string_view name, std::string_view start) const final {
    const NodePtr file = find(name);
    if (file && file->asValue() != nullptr) file->asValue()->screen(start);
  }

 protected:
  const Axes& axes() const { return axes_; }
  virtual NodePtr fileOf(Cell cell) const = 0;
  virtual NodeId aliasOf(Cell cell) const = 0;

 private:
  std::string fileName(Cell cell) const {
    std::string name = state().nameOf(cell);
    if (name.size() + tableSuffix.size() > limits::nameLength) name = space().names.idName(cell);
    return name.append(tableSuffix);
  }

  Axes axes_;
};

// The part of a NodeId for a folder below `tables/`.
std::uint32_t numberOfPath(Model& model, const std::string& path) {
  return model.tableFolders.try_emplace(path, static_cast<std::uint32_t>(model.tableFolders.size()))
      .first->second;
}

class RowViews final : public FilePerCell {
 public:
  RowViews(ViewPtr view, const Axes& axes)
      : FilePerCell(std::move(view), axes), part_(numberOfPath(model(), axes.across + '/' + axes.down)) {}

  NodeId id() const override { return state().id(Role::tablesDown, 0, part_); }

 protected:
  NodePtr fileOf(Cell cell) const override {
    return std::make_shared<RowView>(view(), state().id(Role::table, cell, part_), axes());
  }
  NodeId aliasOf(Cell cell) const override { return state().id(Role::tableAlias, cell, part_); }

 private:
  std::uint32_t part_;
};

class ParameterLists final : public FilePerCell {
 public:
  explicit ParameterLists(ViewPtr view) : FilePerCell(std::move(view), {"d.2", "d.2"}) {}

  NodeId id() const override { return state().id(Role::parameters); }

 protected:
  NodePtr fileOf(Cell cell) const override { return std::make_shared<ParameterList>(view(), cell); }
  NodeId aliasOf(Cell cell) const override { return state().id(Role::parameterAlias, cell); }
};

// A table may be the first use of a dimension. So that not every name is a folder, that takes the usual `d.`.
bool canBeAxis(const State& state, std::string_view name) {
  if (const auto dim = state.space.dimensions.find(name); dim && state.lists(*dim)) return true;
  if (!name.starts_with("d.")) return false;
  try {
    fileOfNewDimension(name);
    return true;
  } catch (const Refused&) {
    return false;
  }
}

// A folder with one for each dimension. It does not list `taken`.
FolderPtr makeAxisFolder(const ViewPtr& view, NodeId id, const std::string& taken,
                         std::function<NodePtr(const std::string&)> folderFor) {
  Listing axes;
  axes.list = [view, taken](const Folder::Visitor& visit) {
    makeDimensionsFolder(view)->list([&](std::string_view name) {
      if (name != taken) visit(name);
    });
  };
  axes.find = [view, folderFor = std::move(folderFor)](std::string_view name) -> NodePtr {
    return canBeAxis(view->state, name) ? folderFor(std::string(name)) : nullptr;
  };
  return makeDerivedFolder(id, std::move(axes));
}

}  // namespace

ValuePtr makeSpaceText(ViewPtr view) { return std::make_shared<SpaceText>(std::move(view)); }

ValuePtr makePage(const ViewPtr& view) {
  const Model& model = view->model;
  // A save changes the page too, and neither number ever goes down.
  return makePageFile(
      view->state.id(Role::page), [&model] { return model.edition + model.space.finishedSaves(); },
      [view] {
        return showSpacePage(view->state,
                             view->model.inputs != nullptr ? baseName(view->model.inputs->path()) : "");
      });
}

FolderPtr makeTablesFolder(const ViewPtr& view) {
  return makeAxisFolder(view, view->state.id(Role::tables), "", [view](const std::string& across) {
    const NodeId id = view->state.id(Role::tablesAcross, 0, numberOfPath(view->model, across));
    return makeAxisFolder(view, id, across, [view, across](const std::string& down) {
      return std::make_shared<RowViews>(view, Axes{across, down});
    });
  });
}

FolderPtr makeParametersFolder(ViewPtr view) { return std::make_shared<ParameterLists>(std::move(view)); }

}  // namespace relicfs::zigzag
