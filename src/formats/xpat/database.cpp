#include "database.h"

#include "ranges.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/error.h"
#include "structure.h"

namespace relicfs::xpat {

SetIndex Database::addSet(Set set) {
  const auto index = static_cast<SetIndex>(sets.size());
  setsByName.emplace(set.folderName, index);
  sets.push_back(std::move(set));
  return index;
}

MembersPtr Database::makeMembers(std::vector<Span> spans, const std::vector<std::string>& names) {
  return std::make_shared<Members>(++numberings_, std::move(spans), names);
}

std::string_view Database::lockOf(SetIndex set) const {
  if (!sets[set].file) return "its region file cannot be read";
  return files[*sets[set].file].lock;
}

void Database::requireWritable(SetIndex set) const {
  if (const std::string_view lock = lockOf(set); !lock.empty())
    throw Error(EACCES, "the set {} is read-only: {}", sets[set].folderName, lock);
}

bool Database::hasNewText() const {
  if (textVersion == 0) return false;
  if (text->size() != originalText->size()) return true;
  std::uint64_t at = 0;
  for (const Piece& piece : text->pieces()) {
    const bool isInPlace = piece.blob == originalText && piece.offset == at;
    if (!isInPlace && !sameBytes({piece}, {{originalText, at, piece.length}})) return true;
    at += piece.length;
  }
  return false;
}

bool Database::hasNewPointers(SetIndex index) const {
  const Set& set = sets[index];
  if (!set.members) return false;
  const RegionFile& file = files[*set.file];
  return set.members->inOrder() !=
         readSpans(*file.original, file.layout, set.entry.offset, inMemory(set.entry.count / 2));
}

std::size_t Database::regionCount() const {
  std::size_t count = 0;
  for (const Set& set : sets) count += set.present && set.members ? set.members->spans.liveCount() : 0;
  return count;
}

std::size_t Database::memory() const {
  std::size_t total =
      sets.size() * sizeof(Set) + cuttings.bytes() + (shownRanges_ ? shownRanges_->second.size() : 0);
  for (const Set& set : sets) total += set.members ? set.members->spans.memory() : 0;
  return total + (dictionary ? dictionary->memory() : 0) + (text ? text->memory() : 0) +
         (structure_ ? structure_->memory() : 0);
}

RegionKey Database::placeOf(RegionKey identity) const {
  const auto moved = places_.find(identity);
  return moved == places_.end() ? identity : moved->second;
}

RegionKey Database::identityOf(SetIndex set, Slot slot) const {
  const RegionKey place{set, sets[set].members->numbering, slot};
  const auto moved = identities_.find(place);
  return moved == identities_.end() ? place : moved->second;
}

void Database::recordMove(RegionKey identity, RegionKey place) {
  places_[identity] = place;
  identities_[place] = identity;
}

NodeId Database::regionId(SetIndex set, Slot slot) const {
  const RegionKey identity = identityOf(set, slot);
  return nodeId(Role::region, identity.slot, identity.numbering);
}

std::shared_ptr<const Structure> Database::structure() {
  if (!structure_) structure_ = std::make_shared<Structure>(*this, ++numberings_);
  return structure_;
}

void Database::restructure(Changes& changes) {
  // If it has not been worked out since the last report, nobody can have seen any of it.
  if (!structure_) return;
  changes.addBelow(nodeId(Role::structure));
  retired_ = std::exchange(structure_, nullptr);
}

void Database::reportPresence(SetIndex set, Slot slot, Changes& changes) {
  changes.add(nodeId(Role::set, set));
  reportRanges(set, changes);
  const bool isNested =
      showsRegions(set) && sets[set].present && sets[set].members->spans.at(slot).isProper();
  if (isNested && structure_ && !structure_->reportPresence(set, slot, changes)) restructure(changes);
}

void Database::reportRanges(SetIndex set, Changes& changes) {
  changes.add(nodeId(Role::ranges, set));
  if (shownRanges_ && shownRanges_->first == set) shownRanges_.reset();
}

const std::string& Database::shownRanges(SetIndex set) {
  if (!shownRanges_ || shownRanges_->first != set) {
    shownRanges_.reset();
    shownRanges_.emplace(set, showRanges(*sets[set].members, holdsMatches(set)));
  }
  return shownRanges_->second;
}

Undo Database::record(std::function<void(Changes&)> undo) {
  // The state is about to get the next number.
  return recordLoosely([this, after = numbers_ + 1, undo = std::move(undo)](Changes& changes) {
    if (state_ != after) return false;
    undo(changes);
    return true;
  });
}

Undo Database::recordLoosely(Undo undo) {
  const std::uint64_t before = std::exchange(state_, freshNumber());
  if (!hadStructure_.empty()) {
    if (hadStructure_.back()) structure();
    hadStructure_.pop_back();
  }
  return [this, before, after = state_, undo = std::move(undo),
          old = std::exchange(retired_, nullptr)](Changes& changes) {
    const bool hadStructure = structure_ != nullptr;
    if (!undo(changes)) return false;
    if (state_ == after) hadStructure_.push_back(hadStructure);
    retired_ = nullptr;
    // A structure that is worked out afresh would lack the gaps that earlier edits have left in its names.
    if (state_ == after && old && !structure_) structure_ = old;
    state_ = state_ == after ? before : freshNumber();
    return true;
  };
}

void Database::remarkOnce(const std::string& line) {
  if (remarked_.insert(line).second) remark(line);
}

}  // namespace relicfs::xpat
