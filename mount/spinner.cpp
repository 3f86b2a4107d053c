#include "spinner.h"

#include <poll.h>

#include <algorithm>
#include <chrono>

namespace relicfs {

void Spinner::awaitBriefly(int descriptor, std::chrono::microseconds moment) {
  constexpr unsigned longestRest = 255;
  if (moment.count() == 0) return;
  if (resting_ != 0) {
    --resting_;
    return;
  }
  pollfd requests{descriptor, POLLIN, 0};
  // A request that is there already says nothing about whether waiting pays.
  if (::poll(&requests, 1, 0) != 0) return;
  for (const auto end = std::chrono::steady_clock::now() + moment; std::chrono::steady_clock::now() < end;) {
    if (::poll(&requests, 1, 0) == 0) continue;
    nextRest_ = 0;
    return;
  }
  resting_ = nextRest_;
  nextRest_ = std::min(2 * nextRest_ + 1, longestRest);
}

}  // namespace relicfs
