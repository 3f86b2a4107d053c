#include "relicfs/tree/text/scalars.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"

namespace relicfs {
namespace {

// A true word, then its opposite, and so on.
constexpr std::array<std::string_view, 12> truthWords{"true", "false", "yes", "no", "on", "off",
                                                      "t",    "f",     "y",   "n",  "1",  "0"};

// A float's spelling, taken apart and made fit for from_chars.
struct FloatSpelling {
  explicit FloatSpelling(std::string_view word) : digits(lowerCase(word)), negative(word.starts_with('-')) {
    if (negative || word.starts_with('+')) digits.erase(0, 1);
    const std::size_t comma = digits.find(',');
    ambiguous = comma >= 1 && comma <= 3 && digits[0] != '0' && digits.size() == comma + 4 &&
                digits.find_first_not_of("0123456789,") == std::string::npos;
    if (comma != std::string::npos) digits[comma] = '.';
    hexadecimal = digits.starts_with("0x");
    if (hexadecimal) digits.erase(0, 2);
  }

  // Reads `text` as the digits, and says what is wrong with it.
  std::errc read(std::string_view text, double& number) const {
    // from_chars would also take a second sign, nan(...), and inf after 0x.
    if (text.starts_with('-') || text.ends_with(')') ||
        (hexadecimal && text.find('n') != std::string::npos)) {
      return std::errc::invalid_argument;
    }

    const auto [end, error] =
        std::from_chars(text.data(), text.data() + text.size(), number,
                        hexadecimal ? std::chars_format::hex : std::chars_format::general);
    return end == text.data() + text.size() ? error : std::errc::invalid_argument;
  }

  // Whether more characters could make it a float.
  bool canGrow() const {
    if (!hexadecimal &&
        (std::string_view("infinity").starts_with(digits) || std::string_view("nan").starts_with(digits))) {
      return true;
    }
    double number = 0;
    if (read(digits + '0', number) == std::errc::invalid_argument) return false;
    if (read(digits, number) != std::errc::result_out_of_range) return true;
    // An exponent that has led out of the range only leads further.
    return read(digits.substr(0, digits.find(hexadecimal ? 'p' : 'e')), number) != std::errc();
  }

  std::string digits;
  bool negative;
  bool ambiguous = false;
  bool hexadecimal = false;
};

double floatIn(std::string_view word) {
  const FloatSpelling spelling(word);
  double number = 0;
  const std::errc error = spelling.read(spelling.digits, number);
  if (error == std::errc::result_out_of_range) {
    throw Refused("{} is out of a float's range, which is from 5e-324 to about 1.8e308 on either side of 0",
                  excerpt(word));
  }
  if (error != std::errc())
    throw Refused("{} is not a number such as 0.75, -2e10, inf or nan", excerpt(word));
  if (spelling.ambiguous) {
    throw Refused("{} is ambiguous: its comma may part thousands or decimals; leave it out, or use a point",
                  excerpt(word));
  }
  return spelling.negative ? -number : number;
}

bool truthIn(std::string_view word) {
  const auto* const known = std::ranges::find(truthWords, lowerCase(word));
  if (known == truthWords.end()) throw Refused("{} is neither true nor false", excerpt(word));
  return (known - truthWords.begin()) % 2 == 0;
}

}  // namespace

double parseFloat(std::string_view bytes) { return floatIn(trim(parseText(bytes))); }

void screenFloat(std::string_view start) {
  screenWord(start, floatIn, [](std::string_view word) { return FloatSpelling(word).canGrow(); });
}

std::string showFloat(double number) {
  if (std::isnan(number)) return "nan\n";
  std::string text = fmt::format("{}", number);
  if (text.find_first_not_of("-0123456789") == std::string::npos) text += ".0";
  return text + '\n';
}

bool parseTruth(std::string_view bytes) { return truthIn(trim(parseText(bytes))); }

void screenTruth(std::string_view start) {
  screenWord(start, truthIn, [](std::string_view word) {
    return std::ranges::any_of(truthWords,
                               [typed = lowerCase(word)](auto known) { return known.starts_with(typed); });
  });
}

std::string showTruth(bool truth) { return truth ? "true\n" : "false\n"; }

}  // namespace relicfs
