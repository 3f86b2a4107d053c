#include "cell_map.h"

#include <sys/mman.h>

#include <algorithm>
#include <new>

namespace relicfs::zigzag {

CellMap::CellMap(std::uint64_t sourceBytes)
    : flatSize_(static_cast<Cell>(std::min<std::uint64_t>(sourceBytes / bytesPerEntry, greatestId) + 1)) {
  constexpr std::size_t hugePage = std::size_t{2} << 20;
  const std::size_t size = sizeof(std::uint32_t) * flatSize_;
  std::size_t room = size < 2 * hugePage ? size : size + hugePage;
  // Unlike a vector, calloc leaves untouched the pages that no cell needs.
  block_.reset(std::calloc(room, 1));
  void* start = block_.get();
  if (start == nullptr) throw std::bad_alloc();
  // Filling a large array takes longer in page faults than in parsing, unless the pages are huge.
  if (room != size)
    ::madvise(std::align(hugePage, size, start, room), size / hugePage * hugePage, MADV_HUGEPAGE);
  flat_ = static_cast<std::uint32_t*>(start);
}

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
