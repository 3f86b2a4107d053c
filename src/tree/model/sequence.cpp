#include "relicfs/tree/model/sequence.h"

#include <algorithm>

namespace relicfs {
namespace {

// Decimal numbers of any length, as strings of equally many digits with the point left out.
constexpr std::size_t wholeDigits = 18;

std::string toFixed(const Position& position, std::size_t decimals) {
  std::string digits = showPosition({position.whole, {}}, wholeDigits) + position.fraction;
  digits.resize(wholeDigits + decimals, '0');
  return digits;
}

Position fromFixed(const std::string& digits) {
  const std::string fraction = digits.substr(wholeDigits);
  return {std::stoull(digits.substr(0, wholeDigits)), fraction.substr(0, fraction.find_last_not_of('0') + 1)};
}

std::string addFixed(std::string digits, std::uint64_t amount) {
  for (auto digit = digits.rbegin(); digit != digits.rend() && amount != 0; ++digit) {
    amount += static_cast<std::uint64_t>(*digit - '0');
    *digit = static_cast<char>('0' + amount % 10);
    amount /= 10;
  }
  return digits;
}

// `count` ascending positions between two others, with as few decimals as will do. Where no name could be
// that long, or the two are equal, they all repeat the lower one.
std::vector<Position> positionsBetween(const Position& low, const Position& high, std::size_t count) {
  constexpr std::size_t mostDecimals = 100;
  for (std::size_t decimals = 0; low < high && decimals <= mostDecimals; ++decimals) {
    const std::string start = toFixed(low, decimals);
    for (const std::uint64_t step : {5, 2, 1}) {
      if ((decimals == 0 && step != 1) || fromFixed(addFixed(start, step * count)) >= high) continue;
      std::vector<Position> positions;
      positions.reserve(count);
      for (std::size_t i = 1; i <= count; ++i) positions.push_back(fromFixed(addFixed(start, step * i)));
      return positions;
    }
  }
  return {count, low};
}

}  // namespace

std::optional<Sequence::Item> Sequence::find(std::string_view name) const {
  const auto split = splitPosition(name);
  if (!split) return std::nullopt;
  for (auto at = entries_.lower_bound({split->position, 0});
       at != entries_.end() && at->first.first == split->position; ++at) {
    if (at->second.name == name) return at->second.item;
  }
  return std::nullopt;
}

const std::string& Sequence::nameOf(Item item) const { return entries_.at(places_.at(item)).name; }

std::optional<Sequence::Item> Sequence::before(Item item) const {
  const auto at = entries_.find(places_.at(item));
  return at == entries_.begin() ? std::nullopt : std::optional(std::prev(at)->second.item);
}

std::optional<Sequence::Item> Sequence::after(Item item) const {
  const auto next = entries_.upper_bound(places_.at(item));
  return next == entries_.end() ? std::nullopt : std::optional(next->second.item);
}

void Sequence::insert(std::string name, Item item) {
  Position position = splitPosition(name).value().position;
  place({std::move(position), ++arrivals_}, {std::move(name), item});
}

void Sequence::insertAfter(std::optional<Item> previous, std::string_view rest, Item item) {
  insertAfter(previous, {{std::string(rest), item}});
}

void Sequence::insertAfter(std::optional<Item> previous, const std::vector<Entry>& rests) {
  const Position low = previous ? places_.at(*previous).first : Position();
  const auto next = previous ? entries_.upper_bound(places_.at(*previous)) : entries_.begin();
  const std::vector<Position> positions =
      next == entries_.end()
          ? positionsBetween({greatest_, {}}, {greatest_ + rests.size() + 1, {}}, rests.size())
          : positionsBetween(low, next->first.first, rests.size());
  // Later entries that share the number must arrive again, to stay behind the new ones.
  std::vector<Item> tied;
  for (auto at = next; at != entries_.end() && at->first.first == low; ++at) tied.push_back(at->second.item);
  for (std::size_t i = 0; i < rests.size(); ++i) {
    const std::string wanted = showPosition(positions[i], width_) + rests[i].name;
    std::string name = wanted;
    for (std::size_t use = 2; find(name); ++use) name = wanted + '-' + std::to_string(use);
    place({positions[i], ++arrivals_}, {std::move(name), rests[i].item});
  }
  for (const Item item : tied) insert(take(item).entry.name, item);
}

Sequence::Taken Sequence::take(Item item) {
  auto entry = entries_.extract(places_.at(item));
  places_.erase(item);
  return {std::move(entry.key()), std::move(entry.mapped())};
}

bool Sequence::restore(const Taken& taken) {
  if (contains(taken.entry.item) || find(taken.entry.name) || entries_.contains(taken.place)) return false;
  place(taken.place, taken.entry);
  return true;
}

void Sequence::place(SortKey place, Entry entry) {
  greatest_ = std::max(greatest_, place.first.whole);
  places_.emplace(entry.item, place);
  entries_.emplace_hint(entries_.end(), std::move(place), std::move(entry));
}

}  // namespace relicfs
