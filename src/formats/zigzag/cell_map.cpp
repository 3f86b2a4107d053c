#include "cell_map.h"

#include <sys/mman.h>

#include <algorithm>
#include <new>

namespace relicfs::zigzag {

CellMap::CellMap(std::uint64_t sourceBytes)
    : flatSize_(static_cast<Cell>(std::min<std::uint64_t>(sourceBytes / bytesPerEntry, greatestId) + 1)) {
  constexpr std::size_t hugePage = std::size_t{2} << 20;
  const std::size_t size = sizeof(std::uint32_t) * flatSize_;
  if (size < 2 * hugePage) {
    block_.reset(std::calloc(size, 1));
    if (!block_) throw std::bad_alloc();
    flat_ = static_cast<std::uint32_t*>(block_.get());
    return;
  }
  // A mapping leaves untouched the pages that no cell needs, which the heap does not promise.
  std::size_t room = size + hugePage;
  void* start = ::mmap(nullptr, room, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start == MAP_FAILED) throw std::bad_alloc();
  block_ = {start, Free{room}};
  // Filling a large array takes longer in page faults than in parsing, unless the pages are huge.
  ::madvise(std::align(hugePage, size, start, room), size / hugePage * hugePage, MADV_HUGEPAGE);
  flat_ = static_cast<std::uint32_t*>(start);
}

void CellMap::Free::operator()(void* block) const {
  if (mapped == 0) return std::free(block);
  ::munmap(block, mapped);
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
