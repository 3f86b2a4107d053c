#include "revision.h"

#include <algorithm>

#include "relicfs/store/bytes.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::xpat {
namespace {

bool isWordByte(char byte) { return isWordPart(static_cast<unsigned char>(byte)); }

bool isMidCharacter(std::string_view text, std::size_t at) {
  return at < text.size() && continuesCharacter(text[at]);
}

}  // namespace

bool enclosesEdit(Span region, Span edited) {
  if (!region.isProper()) return false;
  // At the edge of a region, an empty one could as well belong to the neighbour.
  if (edited.isEmpty()) return region == edited || (region.start < edited.start && edited.end < region.end);
  return region.contains(edited);
}

Revision::Revision(std::string_view before, std::string_view after, const Hunks& hunks, std::size_t origin,
                   std::optional<Span> edited)
    : before_(before), after_(after), edited_(edited), origin_(origin) {
  changes_.reserve(hunks.size());
  for (const Hunk& hunk : hunks) {
    const std::string_view old = before.substr(hunk.oldStart, hunk.oldLength);
    const std::string_view now = after.substr(hunk.newStart, hunk.newLength);
    const std::size_t shorter = std::min(old.size(), now.size());
    std::size_t head = std::ranges::mismatch(old, now).in1 - old.begin();
    while (head != 0 && isMidCharacter(old, head)) --head;
    std::size_t tail = 0;
    while (head + tail < shorter && old[old.size() - 1 - tail] == now[now.size() - 1 - tail]) ++tail;
    while (tail != 0 && isMidCharacter(old, old.size() - tail)) --tail;
    changes_.push_back({{origin_ + hunk.oldStart, hunk.oldLength, origin_ + hunk.newStart, hunk.newLength},
                        head,
                        tail,
                        std::ranges::all_of(old, isWordByte)});
  }
}

std::vector<Replacement> Revision::replacements() const {
  std::vector<Replacement> result;
  result.reserve(changes_.size());
  for (const Change& change : changes_) {
    result.push_back({change.oldStart, change.oldLength,
                      std::string(after_.substr(change.newStart - origin_, change.newLength))});
  }
  return result;
}

const Revision::Change* Revision::changeFrom(std::uint64_t offset) const {
  const auto change = std::ranges::lower_bound(changes_, offset, {}, &Hunk::oldEnd);
  return change == changes_.end() ? nullptr : &*change;
}

bool Revision::isInsideChange(std::uint64_t offset) const {
  const Change* change = changeFrom(offset);
  return change != nullptr && change->oldStart < offset && offset < change->oldEnd();
}

bool Revision::touches(Span span) const {
  const Change* change = changeFrom(span.low());
  return change != nullptr && change->oldStart <= span.high();
}

void Revision::addFresh(std::vector<Span>& fresh, std::int64_t shift) const {
  for (const Change& change : changes_) {
    if (change.newLength != 0) fresh.push_back(spanOf(change.newStart + shift, change.newEnd() + shift));
  }
}

Span Revision::changeAt(std::uint32_t offset) const {
  const Change* change = changeFrom(std::uint64_t{offset} + 1);
  return change != nullptr && change->oldStart <= offset ? spanOf(change->oldStart, change->oldEnd())
                                                         : Span{offset, offset};
}

// The diff knows only whole words, so a pointer inside a word is placed by the letters that stay. Any other
// gives up the replaced text.
std::size_t Revision::moveWithin(const Change& change, std::size_t offset, Side side) const {
  const std::string_view old = before_.substr(change.oldStart - origin_, change.oldLength);
  const std::string_view now = after_.substr(change.newStart - origin_, change.newLength);
  if (isWordByte(old[offset - 1]) && isWordByte(old[offset])) {
    if (offset <= change.head) return offset;
    if (old.size() - offset <= change.tail) return now.size() - (old.size() - offset);
  }
  if (!change.isOneWord)
    return side == Side::start ? now.size() - std::min(change.tail, old.size() - offset)
                               : std::min(change.head, offset);
  offset = std::min(offset, now.size() - change.tail);
  while (offset > change.head && isMidCharacter(now, offset)) --offset;
  return offset;
}

std::uint32_t Revision::move(std::uint64_t offset, Side side) const {
  const Change* change = changeFrom(offset);
  // Where two changes meet, a region that starts there has to do with the later one.
  while (side == Side::start && change != nullptr && change != &changes_.back() &&
         change[1].oldStart == offset)
    ++change;
  std::uint64_t moved = 0;
  if (change == nullptr) {
    moved = offset - before_.size() + after_.size();
  } else if (offset < change->oldStart) {
    moved = offset - change->oldStart + change->newStart;
  } else if (change->oldLength == 0) {
    moved = side == Side::start ? change->newEnd() : change->newStart;
  } else if (offset == change->oldStart || offset == change->oldEnd()) {
    moved = offset == change->oldStart ? change->newStart : change->newEnd();
  } else {
    moved = change->newStart + moveWithin(*change, inMemory(offset - change->oldStart), side);
  }
  return static_cast<std::uint32_t>(moved);
}

bool Revision::isBlank(std::string_view text, Span span) const {
  return span.isProper() && span.start >= origin_ && span.end <= origin_ + text.size() &&
         trim(text.substr(span.start - origin_, span.end - span.start)).empty();
}

std::optional<Span> Revision::follow(Span span) const {
  if (span.isUnclosed()) {
    // Its end is unknown, so it is taken to hold an edited region that starts where it does.
    return Span{edited_ && span.start == edited_->start ? span.start : move(span.start, Side::start), 0};
  }
  Span moved{move(span.start, Side::start), move(span.end, Side::end)};
  if (edited_ && enclosesEdit(span, *edited_)) {
    moved = {span.start, static_cast<std::uint32_t>(span.end - before_.size() + after_.size())};
  } else if (span.isEmpty()) {
    if (isInsideChange(span.start)) return std::nullopt;
    moved.start = moved.end =
        edited_ && span.start == edited_->end && !edited_->isEmpty() ? moved.start : moved.end;
  } else if (!isBlank(before_, span) && isBlank(after_, moved)) {
    // A diff may take the white space around a deleted passage for some that was inside it.
    return std::nullopt;
  }
  // A region that ended at 0 would read as unclosed.
  if (moved.end == 0 || (span.start < span.end && moved.start >= moved.end)) return std::nullopt;
  return moved;
}

std::optional<Span> Revision::followMatch(Span match) const {
  const Change* change = changeFrom(std::uint64_t{match.start} + 1);
  const std::uint32_t moved = move(match.start, Side::start);
  if (change != nullptr && change->oldStart <= match.start && moved == change->newEnd()) return std::nullopt;
  return Span{moved, 0};
}

}  // namespace relicfs::xpat
