// Reads the dates and the numbers by which people name a version.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "relicfs/store/clock.h"

namespace relicfs {

// A day stands for all of that day, and a time for all of its second.
struct Moment {
  Time first;
  Time last;
};

// Takes a day, a time of today or both, in the local zone or with a zone; "10 minutes ago" and the like;
// "now", "today" and "yesterday"; and seconds since 1970 after an @.
std::optional<Moment> parseMoment(std::string_view typed, Time now);

struct VersionName {
  std::string typed;
  // One of the two is set.
  std::optional<std::int64_t> number;
  std::optional<Moment> moment;
};

// A number, a moment, or the name of a version's folder.
std::optional<VersionName> parseVersionName(std::string_view typed, Time now);

}  // namespace relicfs
