#include "relocation.h"

#include <algorithm>
#include <numeric>

#include "relicfs/tree/match/equal_ends.h"

namespace relicfs::xpat {
namespace {

bool isWhole(const Stretch& stretch, const Passages& passages) {
  return passages.size() == 1 && passages[0].oldLength == stretch.before.size() &&
         passages[0].newLength == stretch.after.size();
}

Hunks oneChange(const Stretch& stretch) {
  const EqualEnds ends = equalEnds(stretch.before, stretch.after);
  return {{ends.head, ends.middleOf(stretch.before).size(), ends.head, ends.middleOf(stretch.after).size()}};
}

// Whether there is anything but tags and white space.
bool hasContent(std::string_view text) {
  for (text = trim(text); text.starts_with('<') && text.find('>') != std::string_view::npos;)
    text = trim(text.substr(text.find('>') + 1));
  return !text.empty();
}

Span commonPart(Span a, Span b) { return {std::max(a.start, b.start), std::min(a.end, b.end)}; }

}  // namespace

Relocation::Relocation(const Stretch& stretch, Passages passages, std::optional<Span> edited)
    : stretch_(stretch),
      edited_(edited),
      whole_(stretch.before, stretch.after,
             isWhole(stretch, passages) ? passages[0].changes : oneChange(stretch), stretch.origin, edited),
      effort_(stretch.before.size()) {
  if (isWhole(stretch, passages)) return;
  const std::size_t origin = stretch.origin;
  parts_.reserve(passages.size());
  for (Passage& passage : passages) {
    Part& part = parts_.emplace_back(Part{spanOf(origin + passage.oldStart, origin + passage.oldEnd()),
                                          spanOf(origin + passage.newStart, origin + passage.newEnd()),
                                          passage.stays});
    if (passage.changes.empty()) continue;
    part.revision = std::make_unique<Revision>(
        oldText(part.old), stretch.after.substr(passage.newStart, passage.newLength),
        std::exchange(passage.changes, {}), part.old.start, std::nullopt);
  }
  newOrder_.resize(parts_.size());
  std::iota(newOrder_.begin(), newOrder_.end(), 0);
  std::ranges::sort(newOrder_, {}, [&](std::uint32_t part) { return parts_[part].now; });
  for (std::uint32_t rank = 0; rank < newOrder_.size(); ++rank) parts_[newOrder_[rank]].rank = rank;
}

std::string_view Relocation::oldText(Span span) const {
  return stretch_.before.substr(span.start - stretch_.origin, span.end - span.start);
}

std::size_t Relocation::partFrom(std::uint32_t offset) const {
  return std::ranges::upper_bound(parts_, offset, {}, [](const Part& part) { return part.old.end; }) -
         parts_.begin();
}

const Relocation::Part* Relocation::partAt(std::uint32_t offset) const {
  const std::size_t at = partFrom(offset);
  return at != parts_.size() && parts_[at].old.start <= offset ? &parts_[at] : nullptr;
}

std::optional<Span> Relocation::followIn(const Part& part, Span span) {
  const Span inside = commonPart(span, part.old);
  if (inside.end < inside.start || (inside.isEmpty() && !span.isEmpty())) return std::nullopt;
  const auto changed = part.revision ? part.revision->follow(inside) : inside;
  if (!changed) return std::nullopt;
  const std::uint32_t shift = part.now.start - part.old.start;
  // A region that ended at 0 would read as unclosed.
  if (changed->end + shift == 0) return std::nullopt;
  return Span{changed->start + shift, changed->end + shift};
}

std::optional<Span> Relocation::follow(Span span, Parted parted) const {
  if (!hasMoves() || (edited_ && enclosesEdit(span, *edited_))) return whole_.follow(span);
  if (span.isUnclosed()) {
    const auto moved = followMatch(span);
    return moved && (!edited_ || span.start != edited_->start) ? moved : whole_.follow(span);
  }
  const Span all = spanOf(stretch_.origin, stretch_.origin + stretch_.before.size());
  if (span.isReversed() || span.end <= all.start || span.start >= all.end) return whole_.follow(span);
  if (span.isEmpty()) {
    const Part* part = partAt(span.start);
    return part == nullptr ? std::nullopt : followIn(*part, span);
  }
  if (all.contains(span)) return followParted(span, parted);
  // An end that lies outside the stretch holds the region in place.
  const auto inside = followParted(commonPart(span, all), parted);
  const auto newEnd = static_cast<std::uint32_t>(all.start + stretch_.after.size());
  return Span{span.start < all.start ? span.start
              : inside               ? inside->start
                                     : newEnd,
              span.end > all.end ? span.end - all.end + newEnd
              : inside           ? inside->end
                                 : all.start};
}

std::optional<Span> Relocation::followParted(Span span, Parted parted) const {
  struct Piece {
    const Part* part = nullptr;
    Span now;
  };
  Piece firstStaying;
  Piece lastStaying;
  Piece largest;
  const bool needsContent = hasContent(oldText(span));
  for (std::size_t at = partFrom(span.start); at != parts_.size() && parts_[at].old.start < span.end; ++at) {
    effort_.spend(16);
    const Part& part = parts_[at];
    const auto now = followIn(part, span);
    if (!now) continue;
    // The tags of a deleted element are not moved just because a new one has their like.
    const std::string_view text = oldText(commonPart(span, part.old));
    if (needsContent && (part.stays ? trim(text).empty() : !hasContent(text))) continue;
    if (part.stays) lastStaying = {&part, *now};
    if (firstStaying.part == nullptr) firstStaying = lastStaying;
    if (largest.part == nullptr || now->end - now->start > largest.now.end - largest.now.start)
      largest = {&part, *now};
  }
  if (largest.part == nullptr) return std::nullopt;
  const std::string_view text = trim(oldText(span));
  const Part* first = partAt(span.start);
  const Part* last = partAt(span.end - 1);
  if (parted == Parted::followsTags && text.starts_with('<') && text.ends_with('>') && first != nullptr &&
      last != nullptr) {
    const auto head = followIn(*first, span);
    const auto tail = followIn(*last, span);
    const Span between = head && tail ? Span{head->start, tail->end} : Span();
    if (between.contains(largest.now) || (between.start < between.end && first->stays != last->stays))
      return withOwnNeighbours(span, between, first, last);
  }
  if (firstStaying.part == nullptr) firstStaying = lastStaying = largest;
  return withOwnNeighbours(span, {firstStaying.now.start, lastStaying.now.end}, firstStaying.part,
                           lastStaying.part);
}

Span Relocation::withOwnNeighbours(Span span, Span moved, const Part* first, const Part* last) const {
  while (first->rank != 0 && span.start <= first->old.start) {
    const Part& above = parts_[newOrder_[first->rank - 1]];
    const auto piece = span.end >= above.old.end ? followIn(above, span) : std::nullopt;
    if (!piece) break;
    moved.start = piece->start;
    first = &above;
  }
  while (last->rank + 1 != parts_.size() && span.end + 1 >= last->old.end) {
    const Part& below = parts_[newOrder_[last->rank + 1]];
    const auto piece = span.start <= below.old.start ? followIn(below, span) : std::nullopt;
    if (!piece) break;
    moved.end = piece->end;
    last = &below;
  }
  return moved;
}

std::optional<Span> Relocation::followMatch(Span match) const {
  const bool isInside =
      match.start >= stretch_.origin && match.start < stretch_.origin + stretch_.before.size();
  if (!hasMoves() || !isInside) return whole_.followMatch(match);
  const Part* part = partAt(match.start);
  if (part == nullptr) return std::nullopt;
  const auto changed = part->revision ? part->revision->followMatch(match) : match;
  return changed ? std::optional(Span{changed->start - part->old.start + part->now.start, 0}) : std::nullopt;
}

bool Relocation::isTorn(Span span) const {
  const Part* part = partAt(span.start);
  return hasMoves() && span.isProper() && (part == nullptr || span.end > part->old.end);
}

bool Relocation::isOldText(Span span) const {
  auto part = std::ranges::upper_bound(newOrder_, span.start, {},
                                       [&](std::uint32_t index) { return parts_[index].now.end; });
  for (; part != newOrder_.end() && parts_[*part].now.start <= span.start && span.start < span.end; ++part)
    span.start = parts_[*part].now.end;
  return span.start >= span.end;
}

std::vector<Span> Relocation::fresh() const {
  std::vector<Span> found;
  if (!hasMoves()) {
    whole_.addFresh(found, 0);
    return found;
  }
  auto done = static_cast<std::uint32_t>(stretch_.origin);
  for (const std::uint32_t index : newOrder_) {
    const Part& part = parts_[index];
    if (done < part.now.start) found.push_back({done, part.now.start});
    if (part.revision) part.revision->addFresh(found, std::int64_t{part.now.start} - part.old.start);
    done = part.now.end;
  }
  if (const std::size_t end = stretch_.origin + stretch_.after.size(); done < end)
    found.push_back(spanOf(done, end));
  return found;
}

Span Relocation::lossAt(std::uint32_t offset) const {
  if (!hasMoves()) return whole_.changeAt(offset);
  if (const Part* part = partAt(offset))
    return part->revision ? part->revision->changeAt(offset) : Span{offset, offset};
  const std::size_t next = partFrom(offset);
  return spanOf(next == 0 ? stretch_.origin : parts_[next - 1].old.end,
                next == parts_.size() ? stretch_.origin + stretch_.before.size() : parts_[next].old.start);
}

}  // namespace relicfs::xpat
