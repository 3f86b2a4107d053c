// Shows the top folder of a state, and the entries that a space adds to `.relicfs/`.
#include "derived.h"
#include "nodes.h"

namespace relicfs::zigzag {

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
    if (version) return name == outlinesName ? makeOutlinesFolder(view) : nullptr;
    return name == "versions" ? makeVersionsFolder(view->model) : nullptr;
  };
  top.folderCount = [version] { return version ? 3 : 4; };
  if (version) top.modified = view->state.space.saves[*version].time;
  return makeDerivedFolder(view->state.id(Role::top), std::move(top));
}

FolderPtr makeAnnex(Model& model) {
  Listing annex;
  // The past states are reached by name alone: a walk through them would take cells times versions.
  annex.list = [](const Folder::Visitor& visit) { visit(outlinesName); };
  annex.find = [&model](std::string_view name) -> NodePtr {
    if (name == outlinesName) return makeOutlinesFolder(model.present);
    return name == pastsName ? makePastsFolder(model) : nullptr;
  };
  annex.folderCount = [] { return 1; };
  return makeDerivedFolder(nodeId(Role::annex), std::move(annex));
}

}  // namespace relicfs::zigzag
