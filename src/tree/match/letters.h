// Reads a text as the matcher sees it: in lower case, and a byte that is not UTF-8 as ISO 8859-1.
#pragma once

#include <utf8proc.h>

#include <string_view>

namespace relicfs::matching {

// Takes one character off a text that is not empty. Any white space is a space.
inline char32_t takeLetter(std::string_view& text) {
  const auto byte = static_cast<unsigned char>(text.front());
  if (byte < 0x80) {
    text.remove_prefix(1);
    return byte < ' ' ? U' ' : byte >= 'A' && byte <= 'Z' ? byte | 0x20U : byte;
  }
  utf8proc_int32_t character = 0;
  const auto length =
      utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text), &character);
  text.remove_prefix(length > 0 ? static_cast<std::size_t>(length) : 1);
  return static_cast<char32_t>(utf8proc_tolower(length > 0 ? character : byte));
}

}  // namespace relicfs::matching
