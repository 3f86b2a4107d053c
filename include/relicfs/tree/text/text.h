// Converts text on its way between a model, a file and a terminal. Strings are UTF-8 unless they are called
// bytes.
#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace relicfs {

constexpr std::string_view whiteSpace = " \t\r\n\f\v";
constexpr std::string_view utf8Mark = "\xEF\xBB\xBF";

// `text` without the white space around it.
std::string_view trim(std::string_view text);
constexpr bool isAsciiLetter(char32_t c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; }
constexpr bool isAsciiLetterOrDigit(char32_t c) { return isAsciiLetter(c) || (c >= '0' && c <= '9'); }
// Changes ASCII letters only.
std::string lowerCase(std::string_view word);

bool hasUtf16Mark(std::string_view bytes);
bool isAscii(std::string_view bytes);
bool isUtf8(std::string_view bytes);
// The length of the valid UTF-8 sequence that `bytes` starts with, or 0.
std::size_t sequenceLength(std::string_view bytes);
void appendUtf8(std::string& text, char32_t character);
std::u32string toCharacters(std::string_view text);
std::string fromLatin1(std::string_view bytes);
// The bytes themselves if they are UTF-8, and otherwise read as ISO 8859-1.
std::string asUtf8(std::string_view bytes);
// Whether it is UTF-8, and ISO 8859-1 has each of its characters.
bool fitsLatin1(std::string_view text);

// The characters of `text` in a character set, with accents composed where it has only the composed letter.
// Throws Refused, naming the first character that it lacks and where it stands.
std::u32string fitCharacters(std::string_view text, const std::function<bool(char32_t)>& has,
                             std::string_view setName);
// fitCharacters for ISO 8859-1, as bytes.
std::string toLatin1(std::string_view text);

// The file that shows a value: the value and a newline, or nothing if it is empty.
std::string showValue(std::string value);

// The text that a saved file means, whether it is UTF-8 with or without a mark, UTF-16 with a mark, or
// Windows-1252. A mixture of UTF-8 and Windows-1252 is refused, and so is UTF-16 without its mark. What
// `old`, the text that it replaces, has in it stays: a CR before LF, a mark at the start, and a control code
// of ISO 8859-1 for its byte. Throws Refused.
std::string parseText(std::string_view bytes, std::string_view old = {});
// Whether parseText is sure to give these very bytes, so that a long text need not be copied.
bool isVerbatim(std::string_view bytes);
// parseText, less one final newline.
std::string parseValue(std::string_view bytes, std::string_view old = {});
// The start of a file without a last character that may be incomplete.
std::string_view wholeCharacters(std::string_view start);
// parseValue for the start of a file: as much of the value as nothing that follows can change.
std::string parseValueStart(std::string_view start, std::string_view old = {});
// parseText for the start of a file: its complete lines.
std::string parseCompleteLines(std::string_view start, std::string_view old = {});
// Has `parse` judge the one word of a file's start, unless it is unfinished and `canGrow` accepts it.
void screenWord(std::string_view start, const std::function<void(std::string_view)>& parse,
                const std::function<bool(std::string_view)>& canGrow);

// `bytes` made safe for one line of a terminal or a log: control characters, marks that reorder text and
// bytes that are not UTF-8 are written as \n, \t, \r or \xNN.
std::string printable(std::string_view bytes);
// printable, with backslashes doubled so that the bytes can be told from the result.
std::string escaped(std::string_view bytes);
// The start of `bytes`, printable and in double quotes, for a message.
std::string excerpt(std::string_view bytes);
// `bytes` as one word of a shell command, which `printable` leaves as it is.
std::string shellWord(std::string_view bytes);

}  // namespace relicfs
