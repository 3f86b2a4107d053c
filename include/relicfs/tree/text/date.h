// Parses, screens and shows dates as people type them, in the way that scalars.h describes.
#pragma once

#include <string>
#include <string_view>

#include "relicfs/store/clock.h"

namespace relicfs {

// A day of the Gregorian calendar and a time of day, in no zone.
struct Date {
  int year = 0;
  int month = 1;
  int day = 1;
  int hour = 0;
  int minute = 0;
  int second = 0;
  int millisecond = 0;

  bool operator==(const Date&) const = default;
};

// Takes ISO 8601's calendar, week and ordinal dates, basic or extended, and perhaps a time after T or a
// space. Refuses what a Date would lose: an offset other than zero, and parts of a millisecond.
Date parseDate(std::string_view bytes);
void screenDate(std::string_view start);
// In UTC. It does without time_t, which may end in 2038.
Date dateOf(Time time);
// As in 1999-12-27T23:59:58.123.
std::string showDate(const Date& date);

}  // namespace relicfs
