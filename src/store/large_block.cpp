#include "relicfs/store/large_block.h"

#include <sys/mman.h>

#include <cstdint>
#include <cstdlib>
#include <new>

namespace relicfs {

LargeBlock::LargeBlock(std::size_t size) {
  constexpr std::size_t hugePage = std::size_t{2} << 20;
  if (size < hugePage) {
    block_.reset(start_ = std::calloc(size + 1, 1));
    if (!block_) throw std::bad_alloc();
    return;
  }
  if (size > PTRDIFF_MAX) throw std::bad_alloc();
  // The last page is huge too: up to 511 small ones would cost more than it does.
  size = (size + hugePage - 1) / hugePage * hugePage;
  std::size_t room = size + hugePage;
  start_ = ::mmap(nullptr, room, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start_ == MAP_FAILED) throw std::bad_alloc();
  block_ = {start_, Free{room}};
  ::madvise(std::align(hugePage, size, start_, room), size, MADV_HUGEPAGE);
}

void LargeBlock::Free::operator()(void* block) const {
  if (mapped == 0) return std::free(block);
  ::munmap(block, mapped);
}

}  // namespace relicfs
