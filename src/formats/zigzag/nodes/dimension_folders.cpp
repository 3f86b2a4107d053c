// Shows `dimensions/` and each dimension's folder, where dimensions and ranks are made and removed.
#include "../edits/effects.h"
#include "nodes.h"
#include "relicfs/tree/model/error.h"

namespace relicfs::zigzag {
namespace {

class DimensionFolder final : public InView<Folder> {
 public:
  DimensionFolder(ViewPtr view, Dim dim) : InView(std::move(view)), dim_(dim) {}

  NodeId id() const override { return state().id(Role::dimension, 0, dim_); }
  // Counting would cost as much as listing.
  std::optional<std::size_t> folderCount() const override {
    return space().isSmall() ? std::optional(ranks().names(dim_).size()) : std::nullopt;
  }

  void list(const Visitor& visit) const override {
    for (const std::string& name : ranks().names(dim_)) visit(name);
  }

  NodePtr find(std::string_view name) const override {
    const RankPtr rank = ranks().find(dim_, name);
    return rank ? makeRankFolder(view(), *rank) : nullptr;
  }

  bool fits(std::string_view name, Kind kind) const override {
    return kind == Kind::folder && decodeKey(name).has_value();
  }

  std::string pattern() const override { return "a folder for each rank, whose name starts with no . or @"; }

  void addFolder(std::string_view name, Changes& changes) override {
    const RankPtr rank = ranks().make(dim_, std::string(name), {}, false);
    rank->edits = 1;
    ranks().install(rank, changes);
  }

  Undo remove(std::string_view name, Changes& changes) override {
    const RankPtr rank = ranks().find(dim_, name);
    Edit edit(model());
    for (const Cell cell : rank->members()) edit.cut(positive(dim_), cell);
    edit.replace(rank, nullptr);
    return edit.commit(changes);
  }

  bool move(std::string_view /*name*/, Folder& /*to*/, std::string_view /*newName*/,
            Changes& /*changes*/) override {
    throw Refused("a rank is named by its head and stays on its dimension; move its entries instead");
  }

 private:
  Dim dim_;
};

class DimensionsFolder final : public InView<Folder> {
 public:
  using InView::InView;

  NodeId id() const override { return state().id(Role::dimensions); }

  void list(const Visitor& visit) const override {
    for (const auto& [name, dim] : space().dimensions.byName()) {
      if (state().lists(dim)) visit(name);
    }
  }

  NodePtr find(std::string_view name) const override {
    const auto dim = space().dimensions.find(name);
    return dim && state().lists(*dim) ? std::make_shared<DimensionFolder>(view(), *dim) : nullptr;
  }

  bool fits(std::string_view name, Kind kind) const override {
    return kind == Kind::folder && decodeKey(name).has_value();
  }

  std::string pattern() const override { return "a folder for each dimension, such as d.1"; }

  void addFolder(std::string_view name, Changes& changes) override {
    Edit edit(model());
    edit.prepare(space().dimensions.ofName(name));
    edit.commit(changes);
  }

  // Breaks every link of the dimension. Its file stays, as do all files of a space.
  Undo remove(std::string_view name, Changes& changes) override {
    const Dim dim = space().dimensions.find(name).value();
    Edit edit(model());
    for (const Slot side : {positive(dim), negative(dim)}) {
      for (const Cell cell : state().cellsWith(side)) edit.cut(side, cell);
    }
    for (const RankPtr& rank : ranks().kept(dim)) edit.replace(rank, nullptr);
    Undo undo = edit.commit(changes);
    setListed(model(), dim, false, changes);
    return [folder = *this, dim, undo = std::move(undo)](Changes& undone) {
      if (folder.state().lists(dim) || !undo(undone)) return false;
      setListed(folder.model(), dim, true, undone);
      return true;
    };
  }

  bool move(std::string_view /*name*/, Folder& /*to*/, std::string_view /*newName*/,
            Changes& /*changes*/) override {
    throw Refused("a dimension cannot be renamed, since its file holds its history");
  }
};

}  // namespace

FolderPtr makeDimensionsFolder(ViewPtr view) { return std::make_shared<DimensionsFolder>(std::move(view)); }

}  // namespace relicfs::zigzag
