// Shows the top folder of a state, and the entries that a space adds to `.relicfs/`.
#include "../views/views.h"
#include "nodes.h"
#include "relicfs/tree/model/derived.h"
#include "relicfs/tree/model/view.h"
#include "relicfs/tree/names/paths.h"

namespace relicfs::zigzag {
namespace {

// The present has these in the annex, and a past state in its top folder.
NodePtr findViewsFolder(const ViewPtr& view, std::string_view name) {
  if (name == outlinesName) return makeOutlinesFolder(view);
  if (name == tablesName) return makeTablesFolder(view);
  return name == parametersName ? makeParametersFolder(view) : nullptr;
}

NodePtr findViewOfPast(const ViewPtr& view, std::string_view name) {
  if (name == controlFolderName) return makeFixedLink(view->state.id(Role::pastAnnex), ".");
  if (name == pageView.fileName) return makePage(view);
  return name == textView.fileName ? makeSpaceText(view) : findViewsFolder(view, name);
}

}  // namespace

FolderPtr makeTopFolder(const ViewPtr& view) {
  const std::optional<Version> version = view->state.version;
  Listing top{.takesScratch = !version};
  top.list = [version](const Folder::Visitor& visit) {
    for (const char* name : {"home", "cells", "dimensions", "scrolls"}) visit(name);
    if (!version) visit("versions");
  };
  top.find = [view, version](std::string_view name) -> NodePtr {
    if (name == "home") return makeFixedLink(view->state.id(Role::home), "cells/1");
    if (name == "cells") return makeCellsFolder(view);
    if (name == "dimensions") return makeDimensionsFolder(view);
    if (name == "scrolls") return makeScrollsFolder(view);
    if (version) return findViewOfPast(view, name);
    return name == "versions" ? makeVersionsFolder(view->model) : nullptr;
  };
  top.folderCount = [version] { return version ? 3 : 4; };
  if (version) top.modified = view->state.space.saves[*version].time;
  return makeDerivedFolder(view->state.id(Role::top), std::move(top));
}

FolderPtr makeAnnex(Model& model) {
  Listing annex;
  // The past states are reached by name alone: a walk through them would take cells times versions. So are
  // the tables, which show each text many times.
  annex.list = [](const Folder::Visitor& visit) { visit(outlinesName); };
  annex.find = [&model](std::string_view name) -> NodePtr {
    return name == pastsName ? makePastsFolder(model) : findViewsFolder(model.present, name);
  };
  annex.folderCount = [] { return 1; };
  return makeDerivedFolder(nodeId(Role::annex), std::move(annex));
}

}  // namespace relicfs::zigzag
