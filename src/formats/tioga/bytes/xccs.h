// Maps the Xerox character code one to one to Unicode. A code is its character set, shifted up, and its byte.
// `delimiter` is the byte that the document ends lines with; it alone shows as a line feed.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace relicfs::tioga {

using Codes = std::u32string;

char32_t toUnicode(char32_t code, char delimiter);
// Adds bytes of set 0 to UTF-8 text.
void appendDecoded(std::string& text, std::string_view bytes, char delimiter);
// The same without a copy where nothing changes; otherwise the result is in `buffer`.
std::string_view decoded(std::string_view bytes, char delimiter, std::string& buffer);

// The same for a text in which CR and LF both show as a line feed.
std::string_view decodedLines(std::string_view bytes, std::string& buffer);
// How many bytes at the start are printable ASCII, tabs or line feeds.
std::size_t asciiLength(std::string_view bytes);

// The code of one character other than the line feed, if it has one.
std::optional<char32_t> codeOf(char32_t character);
// Throws Refused for a character that has no code.
Codes encode(std::string_view text, char delimiter);
// Throws Refused for a character outside set 0.
std::string encodeBytes(std::string_view text, char delimiter);

}  // namespace relicfs::tioga
