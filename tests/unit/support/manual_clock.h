#pragma once

#include "relicfs/store/clock.h"

namespace relicfs::test {

// A clock that stands still until a test moves it.
class ManualClock final : public Clock {
 public:
  Time now() const override { return start + passed; }
  Duration elapsed() const override { return passed; }

  Time start{std::chrono::seconds(1'700'000'000)};
  Duration passed{};
};

}  // namespace relicfs::test
