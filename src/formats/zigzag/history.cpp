#include "history.h"

#include <algorithm>
#include <utility>

namespace relicfs::zigzag {

History::History(Space& space)
    : space_(space),
      openedSaves_(static_cast<Version>(space.saves.size())),
      openedLastRuns_(space.saves.empty() ? 0 : space.saves.back().runs.size()) {}

template <typename Visit>
void History::replay(Visit visit) {
  for (Version version = 0; version < openedSaves_; ++version) {
    const std::span<const SavedRun> runs = space_.saves[version].runs;
    for (const SavedRun& run : version + 1 == openedSaves_ ? runs.first(openedLastRuns_) : runs) {
      forEachSetting(space_, run, [&](Place place, Cell neighbour, const Record&, std::uint64_t offset) {
        visit(place.cell, Change{place.slot, version, run.dim ? neighbour : static_cast<Content>(offset)});
      });
    }
  }
}

template <typename Visit>
void History::forEachSlot(Cell cell, Visit visit) {
  const std::span<const Change> changes = changesOf(cell);
  for (auto change = changes.begin(); change != changes.end();) {
    visit(change->slot);
    change = std::ranges::upper_bound(change, changes.end(), change->slot, {}, &Change::slot);
  }
}

Dated History::get(Slot slot, Cell cell, Version version) {
  const std::span<const Change> changes = changesOf(cell);
  const auto later = std::ranges::partition_point(changes, [&](const Change& change) {
    return std::pair(change.slot, change.version) <= std::pair(slot, version);
  });
  Dated found;
  if (later != changes.begin() && later[-1].slot == slot) found = {later[-1].value, {later[-1].version}};
  if (later != changes.end() && later->slot == slot) found.period.until = later->version;
  return found;
}

Period History::steadyAround(Cell cell, Version version) {
  Period period;
  forEachSlot(cell, [&](Slot slot) { period.narrow(get(slot, cell, version).period); });
  return period;
}

bool History::isSame(Cell cell, Version a, Version b) {
  bool same = true;
  forEachSlot(cell, [&](Slot slot) {
    const std::uint32_t first = get(slot, cell, a).value;
    const std::uint32_t second = get(slot, cell, b).value;
    same = same && (slot == contentSlot ? space_.sameContent(first, second) : first == second);
  });
  return same;
}

bool History::isBlank(Cell cell, Version version) {
  bool blank = true;
  forEachSlot(cell, [&](Slot slot) {
    const std::uint32_t value = get(slot, cell, version).value;
    blank = blank && (slot == contentSlot ? !space_.hasText(value) : value == noCell);
  });
  return blank;
}

Version History::birthOf(Cell cell) {
  if (cell < firstForeign) return space_.birthOf(cell);
  auto first = static_cast<Version>(space_.saves.size());
  for (const Change& change : changesOf(cell)) first = std::min(first, change.version);
  return first;
}

Dated History::headOf(Dim dim, Cell cell, Version version) {
  constexpr std::size_t mostKnown = 2'000'000;
  if (const Dated link = get(negative(dim), cell, version); link.value == noCell) return {cell, link.period};
  if (knownHeads_ > mostKnown) {
    heads_.clear();
    knownHeads_ = 0;
  }
  Heads& heads = heads_[{dim, version}];
  knownHeads_ -= heads.size();
  const Dated head =
      heads.find(cell, space_.names, [&](Cell from) { return get(negative(dim), from, version); });
  knownHeads_ += heads.size();
  return head;
}

void History::add(const std::vector<Place>& places) {
  const auto version = static_cast<Version>(space_.saves.size() - 1);
  for (const auto& [slot, cell] : places) {
    std::vector<Change>& changes = recent_[cell].changes;
    changes.insert(std::ranges::upper_bound(changes, slot, {}, &Change::slot),
                   {slot, version, space_.get(slot, cell)});
  }
  heads_.clear();
  knownHeads_ = 0;
}

std::size_t History::memory() const {
  return sizeof(Change) * changes_.size() + rows_.memory() + sizeof(std::uint32_t) * ends_.size() +
         100 * recent_.size() + 48 * knownHeads_;
}

std::span<const History::Change> History::changesOf(Cell cell) {
  const auto found = recent_.find(cell);
  if (found == recent_.end()) return indexed(cell);
  Recent& recent = found->second;
  if (!recent.isComplete) {
    std::vector<Change> merged;
    std::ranges::merge(indexed(cell), recent.changes, std::back_inserter(merged), {}, &Change::slot,
                       &Change::slot);
    recent = {std::move(merged), true};
  }
  return recent.changes;
}

std::span<const History::Change> History::indexed(Cell cell) {
  if (!isIndexed_) buildIndex();
  const std::uint32_t row = rows_.get(cell);
  if (row == 0) return {};
  return std::span(changes_).subspan(ends_[row - 1], ends_[row] - ends_[row - 1]);
}

void History::buildIndex() {
  // First each cell's count, then its row.
  rows_ = space_.lastSaves.blankCopy();
  replay([&](Cell cell, const Change&) { rows_.set(cell, rows_.get(cell) + 1); });
  // Until its changes are in, a row's entry is where the next one goes.
  ends_.assign(1, 0);
  std::uint32_t total = 0;
  rows_.forEach([&](Cell cell, std::uint32_t count) {
    rows_.set(cell, static_cast<std::uint32_t>(ends_.size()));
    ends_.push_back(std::exchange(total, total + count));
  });
  changes_.resize(total);
  replay([&](Cell cell, const Change& change) {
    // Checked, since another program may have written over a stream between the two passes.
    changes_.at(ends_[rows_.get(cell)]++) = change;
  });
  for (std::size_t row = 1; row < ends_.size(); ++row) {
    const auto first = changes_.begin() + ends_[row - 1];
    const auto last = changes_.begin() + std::max(ends_[row - 1], ends_[row]);
    const auto bySlot = [](const Change& a, const Change& b) { return a.slot < b.slot; };
    if (!std::is_sorted(first, last, bySlot)) std::stable_sort(first, last, bySlot);
    ends_[row] = static_cast<std::uint32_t>(last - changes_.begin());
  }
  isIndexed_ = true;
}

}  // namespace relicfs::zigzag
