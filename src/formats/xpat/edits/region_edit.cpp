#include "region_edit.h"

#include <fmt/format.h>

#include <algorithm>

#include "../bounds.h"

#include "relicfs/store/bytes.h"

namespace relicfs::xpat {
namespace {

std::vector<Span> oddSpans(const Database& database) {
  const std::uint64_t size = database.text ? database.text->size() : bounds::textSize;
  std::vector<Span> odd;
  for (const Set& set : database.sets) {
    for (Slot slot = 0; set.members && slot < set.members->spans.size(); ++slot) {
      const Span span = set.members->spans.at(slot);
      const bool isOdd = span.end <= span.start || span.end > size;
      if (isOdd && set.members->spans.life(slot) != Life::gone) odd.push_back(span);
    }
  }
  std::ranges::sort(odd);
  return odd;
}

void remarkOnIndex(Database& database, SetIndex index) {
  const Set& set = database.sets[index];
  if (set.entry.origin && database.dictionary->has(*set.entry.origin, "FastRegion"))
    database.remarkOnce(
        fmt::format("regions/{} has changed, so its .fri file must be rebuilt", set.folderName));
}

void remarkOnOrder(Database& database, SetIndex set) {
  database.remarkOnce(
      fmt::format("regions/{} is kept as it was given, but XPAT expects regions that ascend without overlap",
                  database.sets[set].folderName));
}

// The names for a new set's regions if it is a copy: those of the files that came first, or those that a set
// with the same ranges has. After an `rm` they are not the plain numbers, and each file must find its region.
std::vector<std::string> namesInCopy(const Database& database, const Set& copy,
                                     const std::vector<Span>& spans) {
  std::vector<std::string> names;
  if (copy.entry.origin || !database.dictionary || copy.members->spans.size() != 0) return names;
  const auto isTwin = [&](const Set& set) {
    return set.present && set.members && set.members->spans.liveCount() == spans.size() &&
           set.members->inOrder() == spans;
  };
  if (copy.awaited.size() == spans.size()) {
    for (const auto& file : copy.awaited) names.push_back(file.first);
    std::ranges::sort(names, isEarlierName);
  } else if (const auto twin = std::ranges::find_if(database.sets, isTwin); twin != database.sets.end()) {
    twin->members->forEach([&](Slot slot) { names.push_back(twin->members->nameOf(slot)); });
  }
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (names[i] != positionOf(i, names.size()).append(regionSuffix)) return names;
  }
  return {};
}

void forgetAgreeingFiles(const Database& database, Set& set) {
  std::erase_if(set.awaited, [&](const auto& file) {
    const auto slot = set.members->find(file.first);
    return !slot || fingerprintOf(database.text->showRegion(set.members->spans.at(*slot))) == file.second;
  });
}

// The spans that a set was read with. None for a new set, and none unless there are `count`, if that is
// given.
std::optional<std::vector<Span>> originalSpans(const Database& database, SetIndex set,
                                               std::optional<std::size_t> count = {}) {
  const RegionFile& file = database.files[database.sets[set].file.value()];
  const auto run = std::ranges::find(file.runs, set, &RegionFile::Run::set);
  if (run == file.runs.end()) return std::nullopt;
  const std::size_t stored = inMemory(run->length / file.layout.spanSize());
  if (count && count != stored) return std::nullopt;
  return readSpans(*file.original, file.layout, run->offset, stored);
}

void swapMembers(Database& database, SetIndex set, MembersPtr& members, Changes& changes) {
  database.sets[set].members.swap(members);
  changes.add(nodeId(Role::set, set));
  database.reportRanges(set, changes);
  database.restructure(changes);
}

}  // namespace

RangeRules rulesFor(const Database& database, SetIndex set) {
  RangeRules rules{.matches = database.holdsMatches(set)};
  if (database.text) rules.textSize = std::min(database.text->size(), bounds::textSize);
  rules.excuses = [&database, odd = std::optional<std::vector<Span>>()](Span span) mutable {
    if (!odd) odd = oddSpans(database);
    return std::ranges::binary_search(*odd, span);
  };
  const std::size_t others = database.regionCount() - database.sets[set].members->spans.liveCount();
  rules.most = bounds::regions - std::min(others, bounds::regions);
  return rules;
}

Undo setRanges(Database& database, SetIndex set, std::vector<Span> spans, Changes& changes) {
  const std::vector<Span> old = database.sets[set].members->inOrder();
  if (spans == old) return {};
  database.requireWritable(set);
  if (!database.holdsMatches(set) && !isFlat(spans) && isFlat(old)) remarkOnOrder(database, set);
  remarkOnIndex(database, set);
  const std::vector<std::string> names = namesInCopy(database, database.sets[set], spans);
  const bool restored = spans == originalSpans(database, set, spans.size());
  MembersPtr members = database.makeMembers(std::move(spans), names);
  members->restored = restored;
  swapMembers(database, set, members, changes);
  forgetAgreeingFiles(database, database.sets[set]);
  return database.record(
      [&database, set, members](Changes& undone) mutable { swapMembers(database, set, members, undone); });
}

std::vector<Undo> finishRestoring(Database& database, Changes& changes) {
  const auto waits = [](const Set& set) { return set.present && set.members && set.members->restored; };
  std::vector<Undo> undos;
  if (std::ranges::none_of(database.sets, waits) ||
      !sameBytes(database.text->pieces(), piecesOf(database.originalText)))
    return undos;
  for (SetIndex set = 0; set < database.sets.size(); ++set) {
    if (!waits(database.sets[set])) continue;
    if (Undo undo = setRanges(database, set, originalSpans(database, set).value(), changes))
      undos.push_back(std::move(undo));
  }
  return undos;
}

Undo removeRegion(Database& database, SetIndex set, Slot slot, Changes& changes) {
  database.requireWritable(set);
  const MembersPtr members = database.sets[set].members;
  members->restored = false;
  members->takeOut(slot, Life::removed);
  database.reportPresence(set, slot, changes);
  remarkOnIndex(database, set);
  return database.recordLoosely([&database, set, slot, members](Changes& undone) {
    const bool canReturn =
        database.sets[set].members == members && members->spans.life(slot) == Life::removed;
    if (!canReturn || !members->putBack(slot)) return false;
    database.reportPresence(set, slot, undone);
    return true;
  });
}

void moveRegion(Database& database, SetIndex set, Slot slot, SetIndex to, std::string_view name,
                Changes& changes) {
  database.requireWritable(set);
  database.requireWritable(to);
  Members& source = *database.sets[set].members;
  Members& target = *database.sets[to].members;
  const bool wasFlat = isFlat(target.inOrder());
  const RegionKey identity = database.identityOf(set, slot);
  source.restored = target.restored = false;
  source.takeOut(slot, Life::gone);
  database.recordMove(identity, {to, target.numbering, target.add(std::string(name), source.spans.at(slot))});
  for (const SetIndex changed : {set, to}) {
    changes.add(nodeId(Role::set, changed));
    database.reportRanges(changed, changes);
    remarkOnIndex(database, changed);
  }
  if (wasFlat && !isFlat(target.inOrder())) remarkOnOrder(database, to);
  database.restructure(changes);
  database.recordFinal();
}

}  // namespace relicfs::xpat
