// Shows the folders in `.relicfs/` that hold the outline of each rank.
#include "rank_node.h"
#include "relicfs/tree/model/derived.h"
#include "relicfs/tree/text/outline.h"

namespace relicfs::zigzag {
namespace {

class OutlineFolder final : public OfRank<Folder> {
 public:
  using OfRank::OfRank;

  NodeId id() const override { return idAs(Role::outlineRank); }
  std::optional<std::size_t> folderCount() const override { return 0; }
  void list(const Visitor& visit) const override { visit(outlineName); }

  NodePtr find(std::string_view name) const override {
    const RankPtr shown = name == outlineName ? rankIfAny() : nullptr;
    return shown ? makeOutline(view(), *shown) : nullptr;
  }

  void screen(std::string_view name, std::string_view start) const override {
    if (name == outlineName) screenOutline(*view(), *rank(), start);
  }
};

FolderPtr makeOutlinesOf(const ViewPtr& view, Dim dim) {
  Listing outlines;
  outlines.list = [view, dim](const Folder::Visitor& visit) {
    for (const std::string& name : view->ranks.names(dim)) visit(name);
  };
  outlines.find = [view, dim](std::string_view name) -> NodePtr {
    const RankPtr rank = view->ranks.find(dim, name);
    return rank ? std::make_shared<OutlineFolder>(view, *rank) : nullptr;
  };
  return makeDerivedFolder(view->state.id(Role::outlineRanks, 0, dim), std::move(outlines));
}

}  // namespace

FolderPtr makeOutlinesFolder(const ViewPtr& view) {
  const FolderPtr dimensions = makeDimensionsFolder(view);
  Listing outlines;
  outlines.list = [dimensions](const Folder::Visitor& visit) { dimensions->list(visit); };
  outlines.find = [view, dimensions](std::string_view name) -> NodePtr {
    if (!dimensions->find(name)) return nullptr;
    return makeOutlinesOf(view, view->state.space.dimensions.find(name).value());
  };
  return makeDerivedFolder(view->state.id(Role::outlines), std::move(outlines));
}

}  // namespace relicfs::zigzag
