#include "heap.h"

#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>
#include <new>

namespace relicfs::heap {
namespace {

constexpr int growthStep = 32 << 20;
constexpr int smallestMapped = growthStep / 2;

void adviseHuge(char* start, char* end) {
  constexpr std::uintptr_t pageSize = 4096;
  start -= reinterpret_cast<std::uintptr_t>(start) % pageSize;
  ::madvise(start, static_cast<std::size_t>(end - start), MADV_HUGEPAGE);
}

}  // namespace

void prepare() {
  // One lock covers nearly all our work, so more arenas would only hold on to memory.
  ::mallopt(M_ARENA_MAX, 1);
  ::mallopt(M_TOP_PAD, growthStep);
  ::mallopt(M_MMAP_THRESHOLD, smallestMapped);
  // The first step is taken now, so that reading the source gains by it.
  void* volatile block = std::malloc(growthStep / 4);
  std::free(block);
  tend();
}

void tend() {
  static char* advisedUpTo = nullptr;
  char* const end = static_cast<char*>(::sbrk(0));
  if (end == advisedUpTo) return;
  adviseHuge(advisedUpTo == nullptr || advisedUpTo > end ? end - growthStep : advisedUpTo, end);
  advisedUpTo = end;
}

}  // namespace relicfs::heap

// A sanitizer has an allocator of its own.
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__) && !defined(__clang__)
// A block that is too large for the heap is mapped by itself, and gets its huge pages here.
[[gnu::noinline]] void* operator new(std::size_t size) {
  void* block = std::malloc(size != 0 ? size : 1);
  if (block == nullptr) throw std::bad_alloc();
  if (size >= relicfs::heap::smallestMapped)
    relicfs::heap::adviseHuge(static_cast<char*>(block), static_cast<char*>(block) + size);
  return block;
}

[[gnu::noinline]] void operator delete(void* block) noexcept { std::free(block); }
[[gnu::noinline]] void operator delete(void* block, std::size_t /*size*/) noexcept { std::free(block); }
#endif
