#include "heads.h"

#include <algorithm>
#include <vector>

namespace relicfs::zigzag {

Cell ringHeadOf(const CellNames& names, Cell a, Cell b) { return names.id(a) > names.id(b) ? a : b; }

Dated Heads::find(Cell cell, const CellNames& names, const std::function<Dated(Cell)>& previous) {
  if (const Dated link = previous(cell); link.value == noCell) return {cell, link.period};
  // Each cell on the way, with the period of its negative side.
  std::vector<Dated> way;
  while (cell != noCell && known_.try_emplace(cell).second) {
    const Dated link = previous(cell);
    way.push_back({cell, link.period});
    cell = link.value;
  }
  Known found = cell == noCell ? Known{{way.back().value, {}}} : known_[cell];
  if (found.head.value == noCell) {
    const auto ring = std::ranges::find(way, cell, &Dated::value);
    found = {{cell, {}}, true};
    for (auto member = ring; member != way.end(); ++member) {
      found.head.value = ringHeadOf(names, found.head.value, member->value);
      found.head.period.narrow(member->period);
    }
  }
  for (; !way.empty(); way.pop_back()) {
    if (found.circles) found.head.value = ringHeadOf(names, found.head.value, way.back().value);
    found.head.period.narrow(way.back().period);
    known_[way.back().value] = found;
  }
  return found.head;
}

}  // namespace relicfs::zigzag
