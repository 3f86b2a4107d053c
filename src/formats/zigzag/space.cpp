#include "space.h"

#include <algorithm>
#include <limits>

#include "bytes/encoding.h"
#include "relicfs/tree/model/error.h"

namespace relicfs::zigzag {

Space::Space(BlobPtr file, std::uint64_t streamBytes)
    : lastSaves(streamBytes), contentFile_(std::move(file)), contentBytes_(contentFile_->bytes()) {
  slots_.emplace_back(streamBytes);
}

void Space::set(Slot slot, Cell cell, std::uint32_t value) {
  unsaved.note({slot, cell}, get(slot, cell), value);
  table(slot).set(cell, value);
  if (slot != contentSlot) {
    revisions_.resize(dimensions.count());
    ++revisions_[dimOf(slot)];
  } else if (record(value).tag == Tag::span) {
    spanCells.insert(cell);
  }
}

CellMap& Space::table(Slot slot) {
  if (slot >= slots_.size()) slots_.resize((slot | 1) + 1);
  return slots_[slot];
}

std::span<const Place> Space::oneSidedOn(Dim dim) const {
  return std::ranges::equal_range(oneSided, dim, {}, [](const Place& place) { return dimOf(place.slot); });
}

Record Space::record(Content content) const {
  Record found;
  if (content == 0) return found;
  parseRecord(content < contentBytes_.size()
                  ? contentBytes_.substr(content)
                  : std::string_view(addedContent_).substr(content - contentBytes_.size()),
              found);
  return found;
}

Content Space::addContent(Tag tag, std::string_view stored) {
  const std::uint64_t offset = contentBytes_.size() + addedContent_.size();
  if (offset > std::numeric_limits<Content>::max()) {
    throw Refused("the limit on the texts of one mount is 4 GiB; unmount and mount again");
  }
  appendRecord(addedContent_, {tag, {}, stored});
  return static_cast<Content>(offset);
}

bool Space::sameContent(Content a, Content b) const {
  return a == b || (record(a).tag == record(b).tag && record(a).value == record(b).value);
}

std::optional<Span> Space::spanOf(Content content) const {
  const Record held = record(content);
  return held.tag == Tag::span ? parseSpan(showStored(held.value)) : std::nullopt;
}

std::string Space::textOf(Content content) const {
  const auto span = spanOf(content);
  if (!span) return showStored(record(content).value);
  const auto scroll = findScroll(span->scroll);
  return scroll ? scrolls_[*scroll].scroll.text(*span) : std::string();
}

bool Space::hasText(Content content) const { return !record(content).value.empty(); }

std::optional<Version> Space::versionOf(Content content) const {
  if (content >= contentBytes_.size()) return std::nullopt;
  const auto save = std::ranges::partition_point(
      saves, [&](const Save& earlier) { return earlier.contentEnd != 0 && earlier.contentEnd <= content; });
  return static_cast<Version>(save - saves.begin());
}

void Space::addScroll(const std::string& key, BlobPtr file) {
  scrolls_.push_back({key, scrollNamer_.stem(key), Scroll(std::move(file))});
  scrollsByKey_.emplace(key, scrolls_.size() - 1);
  scrollsByName_.emplace(scrolls_.back().name, scrolls_.size() - 1);
}

std::optional<std::size_t> Space::findScroll(std::string_view key) const {
  const auto found = scrollsByKey_.find(key);
  return found == scrollsByKey_.end() ? std::nullopt : std::optional(found->second);
}

std::optional<std::size_t> Space::scrollNamed(std::string_view name) const {
  const auto found = scrollsByName_.find(name);
  return found == scrollsByName_.end() ? std::nullopt : std::optional(found->second);
}

Version Space::birthOf(Cell cell) const {
  const auto save =
      std::ranges::partition_point(saves, [&](const Save& earlier) { return earlier.nextFree <= cell; });
  return static_cast<Version>(save - saves.begin());
}

Version Space::finishedSaves() const {
  return static_cast<Version>(saves.size() - (saves.empty() || saves.back().isFinished ? 0 : 1));
}

std::optional<std::int32_t> Space::nextStamp() const {
  constexpr std::int32_t firstStamp = 2;
  if (saves.empty()) return firstStamp;
  const Save& last = saves.back();
  if (!last.isFinished) return last.stamp;
  if (last.stamp == std::numeric_limits<std::int32_t>::max()) return std::nullopt;
  return last.stamp + 1;
}

std::size_t Space::memory() const {
  std::size_t bytes = contentBytes_.size() + addedContent_.size() + lastSaves.memory() +
                      2 * sizeof(Save) * saves.size() + 250 * names.foreignCount();
  for (const CellMap& slot : slots_) bytes += sizeof(slot) + slot.memory();
  for (const NamedScroll& named : scrolls_) bytes += named.scroll.memory();
  return bytes;
}

}  // namespace relicfs::zigzag
