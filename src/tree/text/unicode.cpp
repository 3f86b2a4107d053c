// Checks and converts character sets: UTF-8, ISO 8859-1, and the sets that a format defines.
#include <utf8proc.h>

#include <algorithm>
#include <cstdint>
#include <cstring>

#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"

namespace relicfs {
namespace {

bool isAccent(char32_t character) {
  return utf8proc_category(static_cast<utf8proc_int32_t>(character)) == UTF8PROC_CATEGORY_MN;
}

// The one character that a letter and its accents amount to, or 0.
char32_t composeOne(std::u32string_view cluster) {
  std::basic_string<utf8proc_int32_t> buffer(cluster.begin(), cluster.end());
  const auto options = static_cast<utf8proc_option_t>(UTF8PROC_COMPOSE | UTF8PROC_STABLE);
  const auto count = utf8proc_normalize_utf32(buffer.data(), std::ssize(buffer), options);
  return count == 1 ? static_cast<char32_t>(buffer[0]) : 0;
}

[[noreturn]] void refuseCharacter(std::u32string_view characters, std::size_t at, std::string_view setName) {
  std::size_t line = 1;
  std::size_t lineStart = 0;
  for (std::size_t i = 0; i < at; ++i) {
    if (characters[i] != U'\n') continue;
    ++line;
    lineStart = i + 1;
  }
  std::string shown;
  appendUtf8(shown, characters[at]);
  throw Refused("the character U+{:04X} {} at line {}, column {} is not in {}",
                static_cast<std::uint32_t>(characters[at]), excerpt(shown), line, at - lineStart + 1,
                setName);
}

}  // namespace

std::string_view trim(std::string_view text) {
  const std::size_t first = text.find_first_not_of(whiteSpace);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(whiteSpace) + 1 - first);
}

std::string lowerCase(std::string_view word) {
  std::string lower(word);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c | 0x20) : c;
  return lower;
}

bool isAscii(std::string_view bytes) {
  std::uint64_t seen = 0;
  std::size_t at = 0;
  for (std::uint64_t word = 0; at + sizeof word <= bytes.size(); at += sizeof word) {
    std::memcpy(&word, bytes.data() + at, sizeof word);
    seen |= word;
  }
  for (; at < bytes.size(); ++at) seen |= static_cast<unsigned char>(bytes[at]);
  return (seen & 0x8080808080808080U) == 0;
}

std::size_t sequenceLength(std::string_view bytes) {
  if (bytes.empty()) return 0;
  if (static_cast<unsigned char>(bytes[0]) < 0x80) return 1;
  utf8proc_int32_t character = 0;
  const auto length = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(bytes.data()),
                                       std::ssize(bytes), &character);
  return length > 0 ? static_cast<std::size_t>(length) : 0;
}

bool isUtf8(std::string_view bytes) {
  if (isAscii(bytes)) return true;
  while (const std::size_t length = sequenceLength(bytes)) bytes.remove_prefix(length);
  return bytes.empty();
}

void appendUtf8(std::string& text, char32_t character) {
  if (character < 0x80) {
    text += static_cast<char>(character);
    return;
  }
  utf8proc_uint8_t buffer[4];
  const auto length = utf8proc_encode_char(static_cast<utf8proc_int32_t>(character), buffer);
  text.append(reinterpret_cast<const char*>(buffer), static_cast<std::size_t>(length));
}

std::u32string toCharacters(std::string_view text) {
  std::u32string characters;
  characters.reserve(text.size());
  while (!text.empty()) {
    utf8proc_int32_t character = 0;
    const auto length = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                                         std::ssize(text), &character);
    if (length <= 0) throw Refused("the text is not UTF-8");
    characters += static_cast<char32_t>(character);
    text.remove_prefix(static_cast<std::size_t>(length));
  }
  return characters;
}

std::string fromLatin1(std::string_view bytes) {
  if (isAscii(bytes)) return std::string(bytes);
  std::string text;
  text.reserve(bytes.size() + bytes.size() / 8);
  for (const char byte : bytes) appendUtf8(text, static_cast<unsigned char>(byte));
  return text;
}

std::u32string fitCharacters(std::string_view text, const std::function<bool(char32_t)>& has,
                             std::string_view setName) {
  const std::u32string characters = toCharacters(text);
  std::u32string fitted;
  fitted.reserve(characters.size());
  for (std::size_t at = 0; at < characters.size();) {
    std::size_t end = at + 1;
    while (end < characters.size() && characters[end] >= 0x300 && isAccent(characters[end]) &&
           !has(characters[end])) {
      ++end;
    }
    const char32_t character = end == at + 1 ? characters[at] : composeOne({&characters[at], end - at});
    const bool composed = end == at + 1 || character != 0;
    if (!composed || !has(character)) refuseCharacter(characters, has(characters[at]) ? at + 1 : at, setName);
    fitted += character;
    at = end;
  }
  return fitted;
}

std::string toLatin1(std::string_view text) {
  if (isAscii(text)) return std::string(text);
  std::string bytes;
  for (const char32_t character : fitCharacters(text, [](char32_t c) { return c <= 0xFF; }, "ISO 8859-1")) {
    bytes += static_cast<char>(character);
  }
  return bytes;
}

std::string asUtf8(std::string_view bytes) { return isUtf8(bytes) ? std::string(bytes) : fromLatin1(bytes); }

bool fitsLatin1(std::string_view text) {
  return isUtf8(text) &&
         std::ranges::all_of(text, [](char byte) { return static_cast<unsigned char>(byte) < 0xC4; });
}

}  // namespace relicfs
