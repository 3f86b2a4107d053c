// Builds a space by replaying the streams in its folder.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "../space.h"
#include "relicfs/store/inputs.h"

namespace relicfs::zigzag {

// A space, and what was amiss in its files.
struct Reading {
  Space space;
  // For each stream that does not end with a whole run, its name and why.
  std::vector<std::string> tears;
  // What is unusual but harmless, a sentence each.
  std::vector<std::string> oddities;
  // Whether `at` left runs unread.
  bool stoppedEarly = false;
};

// Replays each stream up to its first run later than `at`, or to its last whole run. Throws Damaged.
Reading readSpace(Inputs& inputs, std::optional<std::int64_t> at);

}  // namespace relicfs::zigzag
