#include "relicfs/tree/labels/vocabulary.h"

#include <utf8proc.h>

#include <array>

#include "relicfs/tree/names/position.h"
#include "relicfs/tree/text/text.h"

namespace relicfs {
namespace {

// The Latin letters that are more than another with an accent.
constexpr std::pair<char32_t, std::string_view> spelledLetters[] = {
    {U'ß', "ss"}, {U'æ', "ae"}, {U'Æ', "AE"}, {U'œ', "oe"}, {U'Œ', "OE"}, {U'ø', "o"},
    {U'Ø', "O"},  {U'ð', "d"},  {U'Ð', "D"},  {U'þ', "th"}, {U'Þ', "Th"}, {U'ł', "l"},
    {U'Ł', "L"},  {U'đ', "d"},  {U'Đ', "D"},  {U'ı', "i"}};

// Adds a character beyond ASCII as the letters that people type for it, or else as a space.
void appendAsTyped(std::string& text, utf8proc_int32_t character) {
  for (const auto& [letter, spelt] : spelledLetters) {
    if (static_cast<char32_t>(character) == letter) return void(text += spelt);
  }
  std::array<utf8proc_int32_t, 4> parts{};
  const auto options =
      static_cast<utf8proc_option_t>(UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT | UTF8PROC_STRIPMARK);
  const auto count = utf8proc_decompose_char(character, parts.data(), std::ssize(parts), options, nullptr);
  if (count < 0 || count > std::ssize(parts)) return void(text += ' ');
  for (const utf8proc_int32_t part : std::span(parts).first(count))
    text += part < 0x80 ? static_cast<char>(part) : ' ';
}

}  // namespace

std::string labelFrom(std::string_view text, std::size_t mostWords) {
  constexpr std::size_t enough = 200;
  text = trim(text).substr(0, enough);
  std::string typed;
  while (!text.empty()) {
    utf8proc_int32_t character = 0;
    const auto length = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                                         std::ssize(text), &character);
    text.remove_prefix(length > 0 ? length : 1);
    // An apostrophe parts no words.
    if (character == '\'' || character == U'’') continue;
    character < 0x80 ? void(typed += length > 0 ? static_cast<char>(character) : ' ')
                     : appendAsTyped(typed, character);
  }
  std::string label = hint(typed);
  std::size_t end = 0;
  for (; mostWords != 0 && end != std::string::npos; --mostWords) end = label.find('-', end + 1);
  return label.substr(0, end);
}

std::string Vocabulary::withLabel(NodeId /*folder*/, std::string_view name, std::string_view label) const {
  const auto [stem, suffix] = splitSuffix(name, suffixes());
  return (std::string(stem) += label) += suffix;
}

std::string Vocabulary::withoutLabel(NodeId /*folder*/, std::string_view name) const {
  const auto [stem, suffix] = splitSuffix(name, suffixes());
  if (!isPositionStem(stem)) return std::string(name);
  return std::string(stem.substr(0, stem.find('-'))) += suffix;
}

}  // namespace relicfs
