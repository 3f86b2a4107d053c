// Zeroed memory that may be large. Filling it would take longer in page faults than in copying or parsing, so
// it has huge pages; those that nothing touches cost nothing, which the heap does not promise.
#pragma once

#include <cstddef>
#include <memory>

namespace relicfs {

class LargeBlock {
 public:
  LargeBlock() = default;
  // Throws std::bad_alloc.
  explicit LargeBlock(std::size_t size);

  // Null unless it was made with a size.
  template <typename Item>
  Item* as() const {
    return static_cast<Item*>(start_);
  }

 private:
  struct Free {
    void operator()(void* block) const;

    // The size of a mapping, or 0 for a block of the heap.
    std::size_t mapped;
  };

  std::unique_ptr<void, Free> block_{nullptr, Free{0}};
  void* start_ = nullptr;
};

}  // namespace relicfs
