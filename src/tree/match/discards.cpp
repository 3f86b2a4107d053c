#include "relicfs/tree/match/discards.h"

#include <algorithm>
#include <unordered_set>

#include "relicfs/store/bytes.h"

namespace relicfs {

Discards::Items Discards::itemsFor(const Outline& after, const LineMatch& match, std::span<const Item> items,
                                   const std::function<bool(Item, const std::string&)>& isFree) const {
  std::unordered_set<Item> inUse;
  // For each text, how many of its discards are still worth a look.
  std::unordered_map<std::uint64_t, std::size_t> left;
  Items found(after.size());
  for (std::size_t line = 0; line < after.size(); ++line) {
    if (match.origins[line]) found[line] = items[*match.origins[line]];
    const std::string& text = after[line].text;
    const auto known = found[line] ? byText_.end() : byText_.find(fingerprintOf(text));
    if (known == byText_.end()) continue;
    if (left.empty()) inUse.insert(items.begin(), items.end());
    std::size_t& count = left.try_emplace(known->first, known->second.size()).first->second;
    while (count != 0 &&
           (inUse.contains(known->second[count - 1].item) || !isFree(known->second[count - 1].item, text)))
      --count;
    if (count == 0) continue;
    // An empty line says too little, unless it is back in its old place.
    const Discard& discard = known->second[count - 1];
    if (text.empty() && discard.previous != (line == 0 ? std::nullopt : found[line - 1])) continue;
    inUse.insert(found[line].emplace(discard.item));
  }
  return found;
}

void Discards::note(const Outline& before, std::span<const Item> items, const Items& kept) {
  // Most lines at the head and the tail are as they were.
  const std::size_t shorter = std::min(items.size(), kept.size());
  std::size_t head = 0;
  while (head < shorter && kept[head] == items[head]) ++head;
  std::size_t tail = 0;
  while (head + tail < shorter && kept[kept.size() - 1 - tail] == items[items.size() - 1 - tail]) ++tail;
  std::unordered_set<Item> staying;
  for (const std::optional<Item>& item : std::span(kept).subspan(head, kept.size() - head - tail)) {
    if (item) staying.insert(*item);
  }
  std::vector<Discard> gone;
  for (std::size_t line = items.size() - tail; line-- > head;) {
    if (staying.contains(items[line])) continue;
    gone.push_back({fingerprintOf(before[line].text), items[line],
                    line == 0 ? std::nullopt : std::optional(items[line - 1])});
  }
  note(std::move(gone));
}

void Discards::note(std::vector<Discard> discards) {
  constexpr std::size_t bytesForEach = 128;
  for (const Discard& discard : discards) byText_[discard.hash].push_back(discard);
  const std::size_t bytes = discards.size() * bytesForEach;
  saves_.add(std::move(discards), bytes, [&](const std::vector<Discard>& going) {
    std::unordered_map<std::uint64_t, std::ptrdiff_t> counts;
    for (const Discard& discard : going) ++counts[discard.hash];
    for (const auto& [hash, count] : counts) {
      std::vector<Discard>& known = byText_.at(hash);
      known.erase(known.begin(), known.begin() + count);
      if (known.empty()) byText_.erase(hash);
    }
  });
}

void Discards::takeBack(std::uint64_t save) {
  saves_.takeBack(save, [&](const std::vector<Discard>& going) {
    for (const Discard& discard : going) {
      std::vector<Discard>& known = byText_.at(discard.hash);
      known.pop_back();
      if (known.empty()) byText_.erase(discard.hash);
    }
  });
}

std::optional<Discards::Item> Discards::find(std::uint64_t hash,
                                             const std::function<bool(Item)>& isFree) const {
  const auto known = byText_.find(hash);
  if (known == byText_.end()) return std::nullopt;
  const auto found = std::find_if(known->second.rbegin(), known->second.rend(),
                                  [&](const Discard& discard) { return isFree(discard.item); });
  return found == known->second.rend() ? std::nullopt : std::optional(found->item);
}

}  // namespace relicfs
