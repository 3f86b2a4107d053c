#include "edit.h"

#include <algorithm>
#include <utility>

#include "../bytes/encoding.h"
#include "effects.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::zigzag {
namespace {

Standing standingOf(const Model& model, Cell cell) {
  const auto given = model.space.names.given().find(cell);
  return {model.present->state.deleted.contains(cell),
          given == model.space.names.given().end() ? "" : given->second};
}

// Gives the cells these standings, and returns those that they had.
std::map<Cell, Standing> exchangeStandings(Model& model, std::map<Cell, Standing> standings,
                                           Changes& changes) {
  std::unordered_set<Cell>& deleted = model.present->state.deleted;
  for (auto& [cell, standing] : standings) {
    Standing old = standingOf(model, cell);
    deleted.erase(cell);
    if (standing.isDeleted) deleted.insert(cell);
    model.space.names.give(cell, standing.name);
    standing = std::move(old);
  }
  if (!standings.empty()) reportExistence(model, changes);
  return standings;
}

}  // namespace

// The Undo of an edit.
struct Edit::Reversal {
  bool operator()(Changes& changes) const {
    if (!isSafe()) return false;
    Ranks& ranks = model->present->ranks;
    for (const RankPtr& rank : installed) {
      if (ranks.isInstalled(rank)) ranks.evict(rank, changes);
    }
    Edit edit(*model);
    edit.trace_.stirred = trace.stirred;
    edit.trace_.through = trace.through;
    trace.before.forEach([&](Place place, std::uint32_t value) { edit.set(place.slot, place.cell, value); });
    if (model->space.nextFree == nextFreeAfter) model->space.nextFree = trace.nextFreeBefore;
    exchangeStandings(*model, standingsBefore, changes);
    edit.commit(changes);
    for (const RankPtr& rank : evicted) {
      if (ranks.matchesLinks(*rank)) ranks.install(rank, changes);
    }
    for (const Dim dim : listed) {
      // A file, once it is written, stays.
      if (!model->space.dimensions[dim].hasFile && edit.state().cellsWith(positive(dim)).empty() &&
          ranks.kept(dim).empty()) {
        setListed(*model, dim, false, changes);
      }
    }
    return true;
  }

  // Whether each slot is as the edit left it, no deleted cell would get something back, and d.masterdim would
  // not close.
  bool isSafe() const {
    const State& state = model->present->state;
    if (!model->cameWithMasterRing && state.hasMasterRing(trace.before)) return false;
    for (const auto& [cell, standing] : standingsBefore) {
      const Cell holder = state.cellNamed(standing.name);
      if (standingOf(*model, cell) != standingsAfter.at(cell) || (holder != noCell && holder != cell))
        return false;
    }
    const auto staysDeleted = [&](Cell cell) {
      return state.deleted.contains(cell) && !standingsBefore.contains(cell);
    };
    bool isAsLeft = model->space.nextStamp().has_value();
    trace.before.forEach([&](Place place, std::uint32_t old) {
      isAsLeft = isAsLeft && state.get(place.slot, place.cell) == after.find(place) &&
                 !staysDeleted(place.cell) && !staysDeleted(place.slot == contentSlot ? noCell : old);
    });
    return isAsLeft;
  }

  Model* model;
  Trace trace;
  // What the edit left in those slots.
  OldValues after;
  Cell nextFreeAfter;
  // The ranks that the edit put in place, and the kept ones that it ended.
  std::vector<RankPtr> installed;
  std::vector<RankPtr> evicted;
  std::map<Cell, Standing> standingsBefore;
  std::map<Cell, Standing> standingsAfter;
  // The dimensions that it gave a folder.
  std::vector<Dim> listed;
};

Edit::Edit(Model& model) : model_(model), space_(model.space), state_(model.present->state) {
  if (!space_.nextStamp()) throw Refused("the space has used its last timestamp");
  trace_.nextFreeBefore = space_.nextFree;
}

Edit::~Edit() {
  if (isCommitted_) return;
  trace_.before.forEach([&](Place place, std::uint32_t value) { space_.set(place.slot, place.cell, value); });
  space_.nextFree = trace_.nextFreeBefore;
}

Cell Edit::newCell() {
  // An id comes free again when the edit that took it is undone, unless it has been used since.
  Cell cell = space_.nextFree;
  while (!state_.isBlank(cell) || space_.names.given().contains(cell) || state_.deleted.contains(cell))
    ++cell;
  allot(cell);
  return cell;
}

void Edit::allot(Cell cell) {
  if (cell > greatestId) throw Refused("the limit on cell ids is {}", greatestId);
  space_.nextFree = std::max(space_.nextFree, cell + 1);
}

void Edit::setContent(Cell cell, Content content) {
  if (cell >= firstForeign && isBookkeeping(space_.names.id(cell))) {
    throw Refused("a cell with the id {} can hold no text", space_.names.id(cell));
  }
  set(contentSlot, cell, content);
}

void Edit::setText(Cell cell, std::string_view text) {
  if (space_.textOf(space_.get(contentSlot, cell)) == text) return;
  setContent(cell, space_.addContent(Tag::text, storeText(text)));
}

void Edit::prepare(Dim dim) {
  if (!prepared_.insert(dim).second || cameInUse(dim)) return;
  const Dimension& dimension = space_.dimensions[dim];
  if (!dimension.hasFile && model_.inputs != nullptr) {
    std::vector<std::string> others;
    for (Dim other = 0; other < space_.dimensions.count(); ++other) {
      if (space_.dimensions[other].isListed) others.push_back(space_.dimensions[other].fileName);
    }
    if (const std::string why = model_.inputs->whyNoNewFile(dimension.fileName, others); !why.empty())
      throw Refused("{} cannot name a dimension: {}", excerpt(dimension.name), why);
  }
  if (dim == masterDim) return;
  prepare(masterDim);
  if (!cameInUse(masterDim)) enlist(masterDim);
  enlist(dim);
}

// Such a dimension is left as it came. Any other may have lost its name again, as when an edit is undone.
bool Edit::cameInUse(Dim dim) const {
  const std::optional<Version> firstUse = space_.dimensions[dim].firstUse;
  return firstUse && *firstUse < model_.openedSaves;
}

// Names a dimension on d.masterdim, right after home as the original does, unless it is there.
void Edit::enlist(Dim dim) {
  const std::string name = showUnits(unitsOfShown(space_.dimensions[dim].fileName));
  const Cell first = state_.mutual(positive(masterDim), homeCell);
  for (Cell cell = first; cell != noCell && cell != homeCell;
       cell = state_.mutual(positive(masterDim), cell)) {
    if (state_.textOf(cell) == name) return;
  }
  const Cell cell = newCell();
  setText(cell, name);
  link(masterDim, homeCell, cell);
  if (first != noCell) link(masterDim, cell, first);
}

void Edit::connect(Dim dim, Cell from, Cell to) {
  prepare(dim);
  link(dim, from, to);
}

void Edit::link(Dim dim, Cell from, Cell to) {
  cut(positive(dim), from);
  cut(negative(dim), to);
  set(positive(dim), from, to);
  set(negative(dim), to, from);
}

void Edit::cut(Slot side, Cell cell) {
  if (const Cell neighbour = state_.mutual(side, cell)) set(facing(side), neighbour, noCell);
  set(side, cell, noCell);
}

void Edit::excise(Dim dim, Cell cell) {
  const Cell previous = state_.mutual(negative(dim), cell);
  const Cell next = state_.mutual(positive(dim), cell);
  cut(negative(dim), cell);
  cut(positive(dim), cell);
  if (previous != noCell && next != noCell && next != cell) link(dim, previous, next);
  if (model_.present->ranks.holding(dim, cell)) trace_.stirred.emplace_back(dim, cell);
}

void Edit::replace(const RankPtr& rank, RankPtr successor) {
  through(rank);
  replaced_.emplace_back(rank, std::move(successor));
}

void Edit::set(Slot slot, Cell cell, std::uint32_t value) {
  const std::uint32_t old = space_.get(slot, cell);
  if (old == value) return;
  trace_.before.note({slot, cell}, old, value);
  space_.set(slot, cell, value);
}

Undo Edit::commit(Changes& changes) {
  bool linksMasterList = false;
  trace_.before.forEach(
      [&](Place place, std::uint32_t) { linksMasterList |= place.slot == positive(masterDim); });
  if (linksMasterList && !model_.cameWithMasterRing && state_.hasMasterRing())
    throw Refused("{}", masterRingFault);
  isCommitted_ = true;
  std::vector<Dim> listed = listDimensions(changes);
  Reversal reversal{&model_,         trace_, presentValues(space_, trace_.before),
                    space_.nextFree, {},     reportEffects(model_, trace_, changes)};
  Ranks& ranks = model_.present->ranks;
  for (const auto& [rank, successor] : replaced_) {
    if (rank->isKept()) reversal.evicted.push_back(rank);
    if (ranks.isInstalled(rank)) ranks.evict(rank, changes);
    Ranks::reportNames(rank->dim, changes);
    if (!successor) continue;
    ranks.install(successor, changes);
    reversal.installed.push_back(successor);
  }
  reversal.standingsBefore = exchangeStandings(model_, standings_, changes);
  reversal.standingsAfter = std::move(standings_);
  reversal.listed = std::move(listed);
  return reversal;
}

// Returns those that were not listed.
std::vector<Dim> Edit::listDimensions(Changes& changes) {
  trace_.before.forEach([&](Place place, std::uint32_t) {
    if (place.slot != contentSlot && space_.get(place.slot, place.cell) != noCell)
      prepared_.insert(dimOf(place.slot));
  });
  std::vector<Dim> listed;
  for (const Dim dim : prepared_) {
    if (space_.dimensions[dim].isListed) continue;
    setListed(model_, dim, true, changes);
    listed.push_back(dim);
  }
  return listed;
}

}  // namespace relicfs::zigzag
