#pragma once

#include <string>
#include <string_view>

// Floats, truth values and dates as people type them, with any white space around. Each has three functions:
//   parse   gives the value in a saved file, or throws Refused;
//   screen  throws Refused if no file that starts like this holds such a value;
//   show    gives the file that shows a value.
namespace relicfs {

// Takes a decimal point or comma, an exponent, hexadecimal after 0x, `inf` and `nan`. Refuses a comma that
// could also part thousands, as in 1,234, and a number that would turn into zero or infinity.
double parseFloat(std::string_view bytes);
void screenFloat(std::string_view start);
// The fewest digits that read back as the same number.
std::string showFloat(double number);

// Takes true, yes, on, t, y, 1 and their opposites, in either case.
bool parseTruth(std::string_view bytes);
void screenTruth(std::string_view start);
std::string showTruth(bool truth);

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
// As in 1999-12-27T23:59:58.123.
std::string showDate(const Date& date);

}  // namespace relicfs
