#include "model.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "relicfs/tree/names/paths.h"

namespace relicfs::zigzag {

View::View(Model& ofModel, std::optional<Version> version)
    : model(ofModel), state(ofModel.space, ofModel.history, version) {}

std::string View::top() const {
  if (!state.version) return {};
  return fmt::format("{}/{}/{}", controlFolderName, pastsName, state.space.saves[*state.version].stamp);
}

std::string View::pathOf(Cell cell) const { return joinPath(top(), "cells/" + state.nameOf(cell)); }

Model::Model(Space opened, Inputs* files) : space(std::move(opened)), inputs(files) {}

ViewPtr Model::past(Version version) {
  ViewPtr view = pasts_[version].lock();
  if (!view) pasts_[version] = view = std::make_shared<View>(*this, version);
  return view;
}

std::string Model::pastPathOf(std::string_view folder, Cell cell) const {
  return fmt::format("{}/{}/{}/cells/{}", controlFolderName, pastsName, folder, space.names.idName(cell));
}

void Model::reportViews(Changes& changes) {
  ++edition;
  changes.add(nodeId(Role::spaceText));
  changes.add(nodeId(Role::page));
  changes.addBelow(nodeId(Role::tables));
  changes.addBelow(nodeId(Role::parameters));
}

void Model::addRankMates(std::vector<Cell>& cells, std::initializer_list<Dim> dims) {
  if (cells.empty()) return;
  // No link leads back to these, so any of them may depend on the cells.
  for (const Dim dim : dims) {
    for (const Place& stray : space.oneSidedOn(dim)) cells.push_back(stray.cell);
  }
  std::unordered_set<Cell> seen(cells.begin(), cells.end());
  cells.assign(seen.begin(), seen.end());
  for (std::size_t next = 0; next < cells.size(); ++next) {
    for (const Dim dim : dims) {
      for (const Slot side : {positive(dim), negative(dim)}) {
        const Cell mate = space.get(side, cells[next]);
        if (mate != noCell && seen.insert(mate).second) cells.push_back(mate);
      }
    }
  }
  std::ranges::sort(cells);
}

}  // namespace relicfs::zigzag
