#include "encoding.h"

#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::zigzag {
namespace {

constexpr char32_t surrogateStandIns = 0xF0000;

bool isStandIn(char32_t character) { return (character & ~char32_t{0x7FF}) == surrogateStandIns + 0xD800; }

// The bytes of the unit that `stored` starts with, or 0 if it starts with none.
std::size_t unitLength(std::string_view stored) {
  const auto first = static_cast<unsigned char>(stored[0]);
  if (first < 0x80) return 1;
  const std::size_t length = first < 0xE0 ? 2 : 3;
  if (first < 0xC0 || first >= 0xF0 || length > stored.size()) return 0;
  return (stored[1] & 0xC0) == 0x80 && (stored[length - 1] & 0xC0) == 0x80 ? length : 0;
}

char16_t unitIn(std::string_view bytes) {
  if (bytes.size() == 1) return static_cast<char16_t>(bytes[0]);
  int unit = bytes[0] & (bytes.size() == 2 ? 0x1F : 0x0F);
  for (const char byte : bytes.substr(1)) unit = unit << 6 | (byte & 0x3F);
  return static_cast<char16_t>(unit);
}

}  // namespace

bool isWellFormed(std::string_view stored) {
  if (isAscii(stored)) return true;
  while (!stored.empty()) {
    const std::size_t length = unitLength(stored);
    if (length == 0) return false;
    stored.remove_prefix(length);
  }
  return true;
}

std::u16string unitsOfStored(std::string_view stored) {
  std::u16string units;
  units.reserve(stored.size());
  while (!stored.empty()) {
    const std::size_t length = unitLength(stored);
    units += length == 0 ? u'\uFFFD' : unitIn(stored.substr(0, length));
    stored.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return units;
}

std::u16string unitsOfShown(std::string_view text) {
  std::u16string units;
  for (const char32_t character : toCharacters(text)) {
    if (character < 0x10000 || isStandIn(character)) {
      units += static_cast<char16_t>(character);
    } else {
      units += static_cast<char16_t>(0xD800 + ((character - 0x10000) >> 10));
      units += static_cast<char16_t>(0xDC00 + (character & 0x3FF));
    }
  }
  return units;
}

std::string showUnits(std::u16string_view units) {
  std::string text;
  text.reserve(units.size());
  for (std::size_t at = 0; at < units.size(); ++at) {
    char32_t character = units[at];
    if ((character & 0xF800) == 0xD800) {
      const char32_t next = at + 1 < units.size() ? units[at + 1] : 0;
      const char32_t joined = 0x10000 + ((character & 0x3FF) << 10 | (next & 0x3FF));
      const bool isPair = character < 0xDC00 && (next & 0xFC00) == 0xDC00 && !isStandIn(joined);
      character = isPair ? joined : surrogateStandIns + character;
      if (isPair) ++at;
    }
    appendUtf8(text, character);
  }
  return text;
}

std::string storeUnits(std::u16string_view units, bool shortNul) {
  std::string stored;
  for (const char16_t unit : units) {
    if (unit < 0x80 && (unit != 0 || shortNul)) {
      stored += static_cast<char>(unit);
      continue;
    }
    if (unit >= 0x800) stored += static_cast<char>(0xE0 | unit >> 12);
    stored += static_cast<char>((unit >= 0x800 ? 0x80 : 0xC0) | (unit >> 6 & 0x3F));
    stored += static_cast<char>(0x80 | (unit & 0x3F));
  }
  return stored;
}

std::string showStored(std::string_view stored) {
  return isAscii(stored) ? std::string(stored) : showUnits(unitsOfStored(stored));
}

std::string storeText(std::string_view text) {
  // No character shrinks below three quarters, so a much longer text need not be converted.
  const bool isHuge = text.size() > 2 * longestString;
  std::string stored = isHuge ? std::string() : storeUnits(unitsOfShown(text));
  if (isHuge || stored.size() > longestString) {
    throw Refused("the text takes {} bytes, but the limit for a cell is {}",
                  isHuge ? text.size() : stored.size(), longestString);
  }
  return stored;
}

}  // namespace relicfs::zigzag
