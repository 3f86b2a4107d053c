#include "cell_map.h"

#include <algorithm>

namespace relicfs::zigzag {

CellMap::CellMap(std::uint64_t sourceBytes)
    : flatSize_(static_cast<Cell>(std::min<std::uint64_t>(sourceBytes / bytesPerEntry, greatestId) + 1)),
      flat_(sizeof(std::uint32_t) * flatSize_) {}

std::uint32_t CellMap::getHashed(Cell cell) const {
  const auto found = rest_.find(cell);
  return found == rest_.end() ? 0 : found->second;
}

void CellMap::setHashed(Cell cell, std::uint32_t number) {
  if (number == 0) {
    rest_.erase(cell);
  } else {
    rest_[cell] = number;
  }
}

}  // namespace relicfs::zigzag
