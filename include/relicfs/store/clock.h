// Gives the time, from the system or from a test.
#pragma once

#include <chrono>

namespace relicfs {

// A moment by the wall clock, as files are dated.
using Time = std::chrono::time_point<std::chrono::system_clock, std::chrono::nanoseconds>;
using Duration = std::chrono::nanoseconds;

// The system's clocks. Tests pass in one that they move by hand.
class Clock {
 public:
  virtual ~Clock() = default;

  virtual Time now() const { return std::chrono::system_clock::now(); }
  // The time since some fixed start. It never jumps.
  virtual Duration elapsed() const { return std::chrono::steady_clock::now().time_since_epoch(); }
};

}  // namespace relicfs
