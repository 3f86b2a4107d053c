#include "slots.h"

#include <algorithm>

#include "bytes/shape.h"

namespace relicfs::aqua {

Slots::Slots(const Source& source, Ref dictionary) {
  struct Stored {
    Ref site;
    bool hasGetter = false;
    bool isShown = false;
  };
  std::vector<Stored> stored;
  std::vector<Entry> slots;
  slots.reserve(source.token(dictionary).slots);
  source.walkDictionary(
      dictionary, [&](Ref site) { stored.push_back({site}); },
      [&](Ref key, std::uint8_t action, std::uint32_t index) {
        slots.push_back({.place = key,
                         .owner = dictionary,
                         .item = index,
                         .rank = std::ssize(slots),
                         .key = std::string(stringAt(source, key)),
                         .keySite = key,
                         .action = action});
      });
  for (const Entry& slot : slots) stored[slot.item].hasGetter |= !isSetter(slot.action);
  for (Entry& slot : slots) {
    Stored& item = stored[slot.item];
    slot.item = item.site;
    slot.thing = source.thingAt(item.site);
    slot.isHidden = item.hasGetter && isSetter(slot.action);
    if (slot.isHidden) continue;
    if (!item.isShown) slot.place = item.site;
    item.isShown = true;
    slot.isLink = slot.place != slot.thing;
  }
  for (const Stored& item : stored) {
    if (!item.isShown) spare_.push_back(item.site);
  }
  // Of equal keys the last one counts, so it gets the plain name.
  KeyNamer namer(suffixes());
  byStem_.reserve(slots.size());
  byPlace_.reserve(slots.size());
  for (Entry& slot : std::views::reverse(slots)) {
    std::string stem = namer.stem(*slot.key);
    slot.name = stem;
    if (!slot.isHidden) slot.name += slot.isLink ? linkSuffix : suffixOf(contentOf(source, slot.thing).type);
    add(std::move(slot), std::move(stem));
  }
}

void Slots::add(Entry entry, std::string stem) {
  actions_ += entry.action != 0 ? 1 : 0;
  folders_ += entry.isListedAsFolder() ? 1 : 0;
  mayShareItems_ = mayShareItems_ || !entry.isHome();
  const std::int64_t rank = entry.rank;
  const Entry& slot = slots_.emplace_hint(slots_.begin(), rank, std::move(entry))->second;
  byStem_.emplace(std::move(stem), &slot);
  byPlace_.emplace(slot.place, &slot);
}

std::shared_ptr<Table> Slots::copy() const {
  const auto other = std::make_shared<Slots>(*this);
  for (auto& [stem, slot] : other->byStem_) slot = &other->slots_.at(slot->rank);
  for (auto& [place, slot] : other->byPlace_) slot = &other->slots_.at(slot->rank);
  return other;
}

void Slots::forEach(const Visitor& visit) const {
  for (const auto& [rank, slot] : slots_) visit(slot);
}

const Entry* Slots::withStem(std::string_view stem) const {
  auto found = byStem_.find(std::string(stem));
  if (found == byStem_.end()) found = byStem_.find(canonicalStem(stem));
  return found == byStem_.end() ? nullptr : found->second;
}

std::optional<Entry> Slots::named(std::string_view name) const {
  const Entry* slot = withStem(Label(name).stem);
  return slot != nullptr && !slot->isHidden && slot->name == name ? std::optional(*slot) : std::nullopt;
}

std::optional<Entry> Slots::at(Ref place) const {
  const auto found = byPlace_.find(place);
  return found == byPlace_.end() ? std::nullopt : std::optional(*found->second);
}

std::vector<Entry> Slots::sharing(Ref item) const {
  std::vector<Entry> found;
  for (const auto& [rank, slot] : slots_) {
    if (slot.item == item) found.push_back(slot);
  }
  return found;
}

std::vector<Item> Slots::items() const {
  std::vector<Item> items;
  items.reserve(spare_.size() + slots_.size());
  for (const Ref site : spare_) items.push_back({site});
  for (const auto& [rank, slot] : slots_) items.push_back({slot.item, slot.thing, slot.isHome()});
  std::ranges::sort(items, {}, [](const Item& item) { return std::pair(item.number, !item.isHome); });
  items.erase(std::ranges::unique(items, {}, &Item::number).begin(), items.end());
  return items;
}

bool Slots::insert(const Entry& entry) {
  if (!entry.key || withStem(entry.stem()) != nullptr || slots_.contains(entry.rank)) return false;
  add(entry, canonicalStem(entry.stem()));
  return true;
}

void Slots::erase(const Entry& entry) {
  actions_ -= entry.action != 0 ? 1 : 0;
  folders_ -= entry.isListedAsFolder() ? 1 : 0;
  byStem_.erase(canonicalStem(entry.stem()));
  byPlace_.erase(entry.place);
  slots_.erase(entry.rank);
}

std::size_t indexOfItem(const std::vector<Item>& items, Ref item) {
  return static_cast<std::size_t>(std::ranges::lower_bound(items, item, {}, &Item::number) - items.begin());
}

}  // namespace relicfs::aqua
