#include "members.h"

#include "relicfs/store/bytes.h"

namespace relicfs::xpat {

bool isRegionName(std::string_view name) {
  return name.ends_with(regionSuffix) && isPositionStem(name.substr(0, name.size() - regionSuffix.size()));
}

bool isEarlierName(const std::string& a, const std::string& b) {
  const auto order = splitPosition(a).value().position <=> splitPosition(b).value().position;
  return order == 0 ? a < b : order < 0;
}

Members::Members(std::uint32_t number, std::vector<Span> initial, const std::vector<std::string>& names)
    : numbering(number),
      origin(fingerprintOf({reinterpret_cast<const char*>(initial.data()), initial.size() * sizeof(Span)})),
      spans(std::move(initial)),
      numbered_(names.empty() ? spans.size() : 0) {
  for (Slot slot = 0; slot < names.size(); ++slot) named_.insert(names[slot], slot);
}

void Members::forEach(const std::function<void(Slot)>& visit) const {
  named_.interleave(
      numbered_,
      [&](std::size_t slot) {
        if (spans.isLive(static_cast<Slot>(slot))) visit(static_cast<Slot>(slot));
      },
      visit);
}

std::vector<Span> Members::inOrder() const {
  std::vector<Span> result;
  result.reserve(spans.liveCount());
  forEach([&](Slot slot) { result.push_back(spans.at(slot)); });
  return result;
}

std::string Members::nameOf(Slot slot) const {
  if (slot < numbered_) return positionOf(slot, numbered_) += regionSuffix;
  return named_.contains(slot) ? named_.nameOf(slot) : taken_.at(slot).entry.name;
}

std::optional<Slot> Members::numberedSlot(std::string_view name) const {
  const auto index = indexOf(name, numbered_);
  if (!index || name.substr(positionWidth(numbered_)) != regionSuffix) return std::nullopt;
  return static_cast<Slot>(*index);
}

std::optional<Slot> Members::find(std::string_view name) const {
  if (const auto slot = numberedSlot(name); slot && spans.isLive(*slot)) return slot;
  return named_.size() == 0 ? std::nullopt : named_.find(name);
}

bool Members::knows(std::string_view name) const {
  return numberedSlot(name) || named_.find(name) ||
         std::ranges::any_of(taken_, [name](const auto& taken) { return taken.second.entry.name == name; });
}

Slot Members::add(std::string name, Span span) {
  const Slot slot = spans.add(span);
  named_.insert(std::move(name), slot);
  return slot;
}

void Members::takeOut(Slot slot, Life life) {
  if (named_.contains(slot)) taken_.insert_or_assign(slot, named_.take(slot));
  spans.setLife(slot, life);
}

bool Members::putBack(Slot slot) {
  if (find(nameOf(slot)) || (slot >= numbered_ && !named_.restore(taken_.at(slot)))) return false;
  taken_.erase(slot);
  spans.setLife(slot, Life::live);
  return true;
}

}  // namespace relicfs::xpat
