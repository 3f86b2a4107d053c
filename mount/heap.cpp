#include "heap.h"

#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>

namespace relicfs::heap {
namespace {

constexpr int growthStep = 32 << 20;

}  // namespace

void prepare() {
  // One lock covers nearly all our work, so more arenas would only hold on to memory.
  ::mallopt(M_ARENA_MAX, 1);
  ::mallopt(M_TOP_PAD, growthStep);
  ::mallopt(M_MMAP_THRESHOLD, growthStep / 2);
  // The first step is taken now, so that reading the source gains by it.
  void* volatile block = std::malloc(growthStep / 4);
  std::free(block);
  tend();
}

void tend() {
  constexpr std::uintptr_t pageSize = 4096;
  static char* advisedUpTo = nullptr;
  char* const end = static_cast<char*>(::sbrk(0));
  if (end == advisedUpTo) return;
  char* start = advisedUpTo == nullptr || advisedUpTo > end ? end - growthStep : advisedUpTo;
  start -= reinterpret_cast<std::uintptr_t>(start) % pageSize;
  ::madvise(start, static_cast<std::size_t>(end - start), MADV_HUGEPAGE);
  advisedUpTo = end;
}

}  // namespace relicfs::heap
