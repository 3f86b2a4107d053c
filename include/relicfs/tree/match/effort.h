// Bounds the work of matching. Reaching the bound refuses the save; it never changes an answer.
#pragma once

#include <cstdint>

#include "relicfs/tree/model/error.h"

namespace relicfs {

class Effort {
 public:
  // `size` counts the bytes or tokens that are matched. A step is about the handling of one of them.
  explicit Effort(std::uint64_t size) : left_(freeSteps + stepsForEach * size) {}

  void spend(std::uint64_t steps) {
    if (steps > left_) refuse();
    left_ -= steps;
  }

  [[noreturn]] static void refuse() {
    throw Refused(
        "too much has changed at once to tell which old text each part of the new one is; make this change "
        "in several smaller saves");
  }

 private:
  static constexpr std::uint64_t freeSteps = 500'000'000;
  static constexpr std::uint64_t stepsForEach = 100;

  std::uint64_t left_;
};

}  // namespace relicfs
