// Parses, screens and shows whole numbers as people type them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace relicfs {

// The whole numbers from `least` to `most`, as people type them: with a sign, with leading zeros (still
// decimal), after 0x in hexadecimal, and with any white space around.
struct IntegerRange {
  std::int64_t least;
  std::int64_t most;

  // The number in a word of UTF-8 text. Throws Refused.
  std::int64_t parseWord(std::string_view word) const;
  // The number in a saved file. Throws Refused.
  std::int64_t parse(std::string_view bytes) const;
  // Throws Refused if no file that starts like this holds such a number.
  void screen(std::string_view start) const;
};

// The file that shows a number.
std::string showInteger(std::int64_t number);

}  // namespace relicfs
