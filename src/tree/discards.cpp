#include "relicfs/tree/discards.h"

#include <unordered_set>

namespace relicfs {

Discards::Items Discards::itemsFor(const Outline& after, const OutlineMatch& match,
                                   std::span<const Item> items,
                                   const std::function<bool(Item, const std::string&)>& isFree) const {
  std::unordered_set<Item> inUse(items.begin(), items.end());
  // For each text, how many of its discards are still worth a look.
  std::unordered_map<std::size_t, std::size_t> left;
  Items found(after.size());
  for (std::size_t line = 0; line < after.size(); ++line) {
    if (match.origins[line]) found[line] = items[*match.origins[line]];
    const std::string& text = after[line].text;
    const auto known = found[line] ? byText_.end() : byText_.find(std::hash<std::string>()(text));
    if (known == byText_.end()) continue;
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
  std::unordered_set<Item> staying;
  for (const std::optional<Item>& item : kept) {
    if (item) staying.insert(*item);
  }
  for (auto& entry : byText_)
    std::erase_if(entry.second, [&](const Discard& old) { return staying.contains(old.item); });
  for (std::size_t line = items.size(); line-- > 0;) {
    if (staying.contains(items[line])) continue;
    byText_[std::hash<std::string>()(before[line].text)].push_back(
        {items[line], line == 0 ? std::nullopt : std::optional(items[line - 1])});
  }
}

}  // namespace relicfs
