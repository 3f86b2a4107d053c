#include "held_texts.h"

#include <algorithm>
#include <utility>

#include "relicfs/store/bytes.h"

namespace relicfs {

HeldTexts::Key HeldTexts::keyOf(NodeId node, std::string_view name) {
  constexpr std::uint64_t odd = 0xD6E8FEB86659FD93U;
  Key key = name.empty() ? 0 : fingerprintOf(name);
  for (const std::uint64_t part :
       {std::uint64_t{node.role} << 32 | node.owner, node.index, std::uint64_t{1}}) {
    key = (key ^ part) * odd;
    key ^= key >> 32;
  }
  return std::max<Key>(key, 1);
}

std::size_t HeldTexts::placeOf(Key key) const {
  const std::size_t mask = places_.size() - 1;
  auto at = static_cast<std::size_t>(key & mask);
  while (places_[at].key != 0 && places_[at].key != key) at = (at + 1) & mask;
  return at;
}

std::optional<std::string_view> HeldTexts::find(Key key) const {
  if (empty()) return std::nullopt;
  const Place& place = places_[placeOf(key)];
  return place.key == 0 ? std::nullopt : std::optional<std::string_view>(&texts_[place.start]);
}

void HeldTexts::hold(Key key, std::string_view text) {
  if (find(key) == text) return;
  if (count_ >= places_.size() / 4 * 3) {
    const std::size_t size = std::max<std::size_t>(64, 2 * places_.size());
    for (const Place& place : std::exchange(places_, std::vector<Place>(size))) {
      if (place.key != 0) places_[placeOf(place.key)] = place;
    }
  }
  Place& place = places_[placeOf(key)];
  count_ += place.key == 0 ? 1 : 0;
  place = {key, texts_.size()};
  (texts_ += text) += '\0';
}

}  // namespace relicfs
