#include "pace.h"

#include <algorithm>

namespace relicfs {

using namespace std::chrono_literals;

void Pace::end(Duration now) {
  const Duration start = running_.value_or(now);
  recent_.push_back({start, now});
  total_ += now - start;
  running_.reset();
}

Duration Pace::delay(Duration now) {
  constexpr Duration window = 2s;
  for (; !recent_.empty() && recent_.front().end <= now - window; recent_.pop_front()) {
    total_ -= recent_.front().end - recent_.front().start;
  }
  const Duration underWay = now - running_.value_or(now);
  const Duration tooOld = recent_.empty() ? 0s : std::max<Duration>(0s, now - window - recent_.front().start);
  if (total_ - tooOld + underWay <= window / 10) return 0s;
  // The wait and the save together fit in a second, or in ten saves' time.
  const Duration last =
      std::max<Duration>(underWay, recent_.empty() ? 0s : recent_.back().end - recent_.back().start);
  return std::max<Duration>(900ms - last, 8 * last);
}

}  // namespace relicfs
