// Reads floats and truth values as people type them, with any white space around. Each has three functions:
//   parse   gives the value in a saved file, or throws Refused;
//   screen  throws Refused if no file that starts like this holds such a value;
//   show    gives the file that shows a value.
#pragma once

#include <string>
#include <string_view>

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

}  // namespace relicfs
