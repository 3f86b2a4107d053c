// A program that walks a tree makes each request soon after the last answer. Waking a sleeping thread takes
// longer than such a request, so the request thread stays awake for a moment. Where that brings nothing, as
// on a busy or idle machine, it soon stops trying.
#pragma once

#include <chrono>

namespace relicfs {

class Spinner {
 public:
  // Returns when a request is waiting on the descriptor, or the moment has passed.
  void awaitBriefly(int descriptor, std::chrono::microseconds moment);

 private:
  // How many waits to pass over, and how many after the next one that is in vain.
  unsigned resting_ = 0;
  unsigned nextRest_ = 0;
};

}  // namespace relicfs
