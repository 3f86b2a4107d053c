#include "cell_map.h"

#include <algorithm>
#include <utility>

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
  } else if (rest_.insert_or_assign(cell, number).second && rest_.size() >= nextLook_) {
    flattenIfDense();
  }
}

// Edits may add millions of cells to what the source had.
void CellMap::flattenIfDense() {
  nextLook_ = 2 * rest_.size();
  std::size_t plain = 0;
  Cell greatest = 0;
  for (const auto& entry : rest_) {
    if (entry.first > greatestId) continue;
    ++plain;
    greatest = std::max(greatest, entry.first);
  }
  if (plain == 0 || greatest - flatSize_ > 8 * plain) return;
  const Cell size = std::min(2 * greatest, greatestId) + 1;
  LargeBlock larger(sizeof(std::uint32_t) * size);
  std::copy_n(flat(), flatUsed_, larger.as<std::uint32_t>());
  flat_ = std::move(larger);
  flatSize_ = size;
  for (const auto& [cell, number] : std::exchange(rest_, {})) set(cell, number);
  nextLook_ = std::max(firstLook, 2 * rest_.size());
}

}  // namespace relicfs::zigzag
