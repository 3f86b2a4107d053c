#include "relicfs/tree/text/integer.h"

#include <optional>

#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"

namespace relicfs {
namespace {

// A number's spelling, taken apart.
struct Spelling {
  explicit Spelling(std::string_view word) : digits(word), negative(word.starts_with('-')) {
    if (negative || word.starts_with('+')) digits.remove_prefix(1);
    if (digits.starts_with("0x") || digits.starts_with("0X")) {
      digits.remove_prefix(2);
      base = 16;
    }
  }

  std::optional<std::int64_t> number() const {
    const auto size = parseDigits<std::uint64_t>(digits, base);
    if (!size || *size > std::uint64_t{INT64_MAX} + (negative ? 1 : 0)) return std::nullopt;
    return static_cast<std::int64_t>(negative ? 0 - *size : *size);
  }

  std::string_view digits;
  bool negative;
  int base = 10;
};

}  // namespace

std::int64_t IntegerRange::parseWord(std::string_view word) const {
  const auto number = Spelling(word).number();
  if (number && *number >= least && *number <= most) return *number;
  throw Refused("{} is not a number from {} to {}", excerpt(word), least, most);
}

std::int64_t IntegerRange::parse(std::string_view bytes) const { return parseWord(trim(parseText(bytes))); }

void IntegerRange::screen(std::string_view start) const {
  screenWord(
      start, [this](std::string_view word) { parseWord(word); },
      [this](std::string_view word) {
        // More digits may follow, and they only lead away from zero.
        const Spelling spelling(word);
        const auto number = spelling.digits.empty() ? 0 : spelling.number();
        return number && (*number == 0 || (*number < 0 ? *number >= least : *number <= most));
      });
}

std::string showInteger(std::int64_t number) { return std::to_string(number) + '\n'; }

}  // namespace relicfs
