// Shows `scrolls/`, with each scroll's text and the table of the cells that show parts of it.
#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "nodes.h"
#include "relicfs/tree/model/derived.h"

namespace relicfs::zigzag {
namespace {

// For each scroll, a line `first last cell` for each cell that shows a part of it.
std::vector<std::string> makeSpanTables(const State& state) {
  const Space& space = state.space;
  std::vector<Cell> cells = state.cellsWith(negative(cloneDim));
  std::ranges::copy_if(space.spanCells, std::back_inserter(cells),
                       [&](Cell cell) { return state.get(negative(cloneDim), cell) == noCell; });
  using Row = std::pair<std::tuple<std::size_t, std::int64_t, std::int64_t>, Cell>;
  std::vector<Row> rows;
  for (const Cell cell : cells) {
    const auto span = space.spanOf(state.shownBy(cell));
    const auto scroll = span ? space.findScroll(span->scroll) : std::nullopt;
    if (scroll) rows.push_back({{*scroll, span->first, span->last}, cell});
  }
  std::ranges::sort(rows, [&](const Row& a, const Row& b) {
    return a.first != b.first ? a.first < b.first : space.names.precedes(a.second, b.second);
  });
  std::vector<std::string> tables(space.scrolls().size());
  for (const auto& [part, cell] : rows) {
    const auto& [scroll, first, last] = part;
    tables[scroll] += fmt::format("{} {} {}\n", first, last, state.nameOf(cell));
  }
  return tables;
}

FolderPtr makeScrollFolder(const ViewPtr& view, std::size_t index) {
  const auto spans = [view, index]() -> std::string_view {
    if (!view->spanTables) view->spanTables = makeSpanTables(view->state);
    return (*view->spanTables)[index];
  };
  Listing folder;
  folder.list = [](const Folder::Visitor& visit) {
    visit("spans");
    visit("text");
  };
  folder.find = [view, index, spans](std::string_view name) -> NodePtr {
    const Scroll& scroll = view->state.space.scrolls()[index].scroll;
    if (name == "spans") return makeLongValue(view->state.id(Role::scrollSpans, index), {spans});
    if (name != "text") return nullptr;
    return makeLongValue(view->state.id(Role::scrollText, index),
                         {.text = [&scroll] { return std::string_view(scroll.wholeText()); },
                          .modified = scroll.file().modified()});
  };
  folder.folderCount = [] { return 0; };
  return makeDerivedFolder(view->state.id(Role::scroll, index), std::move(folder));
}

}  // namespace

FolderPtr makeScrollsFolder(const ViewPtr& view) {
  const Space& space = view->state.space;
  Listing scrolls;
  scrolls.list = [&space](const Folder::Visitor& visit) {
    for (const NamedScroll& scroll : space.scrolls()) visit(scroll.name);
  };
  scrolls.find = [view, &space](std::string_view name) -> NodePtr {
    const auto index = space.scrollNamed(name);
    return index ? makeScrollFolder(view, *index) : nullptr;
  };
  scrolls.folderCount = [&space] { return space.scrolls().size(); };
  return makeDerivedFolder(view->state.id(Role::scrolls), std::move(scrolls));
}

}  // namespace relicfs::zigzag
