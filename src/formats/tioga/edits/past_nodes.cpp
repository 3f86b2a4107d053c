#include "past_nodes.h"

#include <ranges>

#include "relicfs/store/bytes.h"

namespace relicfs::tioga {
namespace {

// Takes the `count` oldest entries of a key away.
template <typename Map>
void forgetOldest(Map& map, const std::unordered_map<typename Map::key_type, std::size_t>& counts) {
  for (const auto& [key, count] : counts) {
    auto& entries = map.at(key);
    entries.erase(entries.begin(), entries.begin() + static_cast<std::ptrdiff_t>(count));
    if (entries.empty()) map.erase(key);
  }
}

template <typename Map>
void forgetLatest(Map& map, typename Map::key_type key) {
  auto& entries = map.at(key);
  entries.pop_back();
  if (entries.empty()) map.erase(key);
}

template <typename Map>
const typename Map::mapped_type& entriesOf(const Map& map, typename Map::key_type key) {
  static const typename Map::mapped_type nothing;
  const auto found = map.find(key);
  return found == map.end() ? nothing : found->second;
}

}  // namespace

std::uint64_t hashOfContent(const Paragraph& paragraph) {
  std::uint64_t hash = paragraph.comment ? 1 : 0;
  const auto add = [&](std::uint64_t part) { hash = (hash ^ part) * 0x100000001B3U + (hash >> 31); };
  add(fingerprintOf(paragraph.format));
  add(fingerprintOf(paragraph.text));
  for (const Run& run : paragraph.runs) add(std::uint64_t{run.looks} << 32 | run.length);
  for (const Property& property : paragraph.properties) {
    add(fingerprintOf(property.name));
    add(fingerprintOf(property.value));
  }
  return hash;
}

void PastNodes::note(std::vector<PastNode> nodes) {
  indexNewSaves();
  constexpr std::size_t indexEntry = 64;
  std::size_t bytes = 0;
  for (const PastNode& past : nodes) {
    bytes += sizeof past + past.cuts.size() * (sizeof(PastNode::Cut) + indexEntry);
    if (!past.content) continue;
    bytes +=
        sizeof(Paragraph) + indexEntry + past.content->text.size() + past.content->runs.size() * sizeof(Run);
    for (const Property& property : past.content->properties)
      bytes += sizeof property + property.value.size();
  }
  saves_.add(std::move(nodes), bytes, [&](const std::vector<PastNode>& going) {
    std::unordered_map<std::uint64_t, std::size_t> lineCounts;
    std::unordered_map<Index, std::size_t> formCounts;
    for (const PastNode& past : going) {
      if (past.content) ++formCounts[past.node];
      for (const PastNode::Cut& cut : past.cuts) ++lineCounts[cut.hash];
    }
    forgetOldest(lines_, lineCounts);
    forgetOldest(forms_, formCounts);
  });
}

void PastNodes::takeBack(std::uint64_t save) {
  saves_.takeBack(save, [&](const std::vector<PastNode>& going) {
    if (save > lastIndexed_) return;
    for (const PastNode& past : going) {
      if (past.content) forgetLatest(forms_, past.node);
      for (const PastNode::Cut& cut : past.cuts) forgetLatest(lines_, cut.hash);
    }
  });
}

void PastNodes::indexNewSaves() {
  if (saves_.entries().empty() || saves_.entries().back().save <= lastIndexed_) return;
  const auto& last = saves_.entries().back();
  lastIndexed_ = last.save;
  // Of equal lines, the first in the text is the first to come back.
  for (const PastNode& past : std::views::reverse(last.note)) {
    if (past.content) forms_[past.node].push_back(&past);
    for (const PastNode::Cut& cut : std::views::reverse(past.cuts))
      lines_[cut.hash].push_back({&past, cut.number});
  }
}

const std::vector<PastNodes::Line>& PastNodes::cutLines(std::uint64_t hash) {
  indexNewSaves();
  return entriesOf(lines_, hash);
}

const std::vector<const PastNode*>& PastNodes::formsOf(Index node) {
  indexNewSaves();
  return entriesOf(forms_, node);
}

}  // namespace relicfs::tioga
