// Shows the links in a cell's folder: to its neighbours, to the cell that it points at, and through time.
#include "../edits/operations.h"
#include "../steps.h"
#include "nodes.h"
#include "relicfs/tree/model/derived.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/names/paths.h"

namespace relicfs::zigzag {
namespace {

class NeighbourLink final : public InView<Link> {
 public:
  NeighbourLink(ViewPtr view, Cell cell, Slot side) : InView(std::move(view)), cell_(cell), side_(side) {}

  NodeId id() const override { return state().id(Role::neighbour, cell_, side_); }
  std::string target() const override { return "../" + state().nameOf(state().get(side_, cell_)); }

  void retarget(Node& target, Changes& changes) override {
    Edit edit(model());
    setNeighbour(edit, side_, cell_, targetCell(target));
    edit.commit(changes);
  }

 private:
  Cell cell_;
  Slot side_;
};

class AccursedLink final : public InView<Link> {
 public:
  AccursedLink(ViewPtr view, Cell cell) : InView(std::move(view)), cell_(cell) {}

  NodeId id() const override { return state().id(Role::accursed, cell_); }
  Traits traits() const override { return {.readOnly = state().isPast(), .permanent = true}; }
  std::string target() const override { return "../" + state().nameOf(state().accursedBy(cell_)); }

  void retarget(Node& target, Changes& changes) override {
    Edit edit(model());
    moveCursor(edit, cell_, targetCell(target));
    edit.commit(changes);
  }

 private:
  Cell cell_;
};

std::optional<Stop> stopOf(const View& view, Cell cell, Step step, bool forward) {
  const State& state = view.state;
  if (state.version) return takeStep(state.space, state.history, cell, *state.version, step, forward);
  // A cell that never held anything has no past worth a link, and its folder stays empty for rmdir.
  if (forward || state.space.lastSaves.get(cell) == 0) return std::nullopt;
  const auto latest = static_cast<Version>(state.space.saves.size() - 1);
  const auto stop = takeStep(state.space, state.history, cell, latest, step, false);
  if (!stop && step == Step::version) view.model.seenWithoutPast.insert(cell);
  return stop;
}

std::string pathOfStop(const View& view, Cell cell, Step step, const Stop& stop) {
  const Model& model = view.model;
  // With the number in it, every cell's `d.version-` would change with every save.
  if (step == Step::version && !view.state.isPast()) return model.pastPathOf(previousName, cell);
  if (stop.isPresent && model.present->state.exists(cell)) return model.present->pathOf(cell);
  return model.pastPathOf(std::to_string(model.space.saves[stop.version].stamp), cell);
}

}  // namespace

NodePtr makeNeighbourLink(ViewPtr view, Cell cell, Slot side) {
  return std::make_shared<NeighbourLink>(std::move(view), cell, side);
}

NodePtr makeAccursedLink(ViewPtr view, Cell cell) {
  return std::make_shared<AccursedLink>(std::move(view), cell);
}

bool hasStepLink(const View& view, Cell cell, Step step, bool forward) {
  return stopOf(view, cell, step, forward).has_value();
}

NodePtr makeStepLink(const ViewPtr& view, Cell cell, Step step, bool forward) {
  if (!hasStepLink(*view, cell, step, forward)) return nullptr;
  return makeDerivedLink(view->state.id(Role::step, cell, stepPart(step, forward)), [=] {
    const auto stop = stopOf(*view, cell, step, forward);
    return stop ? relativePath(view->pathOf(cell), pathOfStop(*view, cell, step, *stop)) : ".";
  });
}

Cell targetCell(const Node& target) {
  const NodeId id = target.id();
  if (roleOf(id) != Role::cell) throw Refused("a link must lead to a cell, a folder in cells/");
  if (id != nodeId(Role::cell, id.index)) throw Refused("a link cannot lead to a cell of the past");
  return static_cast<Cell>(id.index);
}

}  // namespace relicfs::zigzag
