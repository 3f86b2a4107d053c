// Decides how soon an edit is saved: at once, unless saving has taken over a tenth of the last two seconds.
#pragma once

#include <deque>
#include <optional>

#include "relicfs/store/clock.h"

namespace relicfs {

class Pace {
 public:
  void begin(Duration now) { running_ = now; }
  void end(Duration now);
  // The save that has begun does not count.
  void cancel() { running_.reset(); }

  // How long an edit made now may wait.
  Duration delay(Duration now);

 private:
  struct Span {
    Duration start;
    Duration end;
  };

  std::deque<Span> recent_;
  Duration total_{};
  std::optional<Duration> running_;
};

}  // namespace relicfs
