// Decodes files as editors save them, whatever their encoding and line ends.
#include "relicfs/tree/text/text.h"

#include <algorithm>

#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/error.h"

namespace relicfs {
namespace {

char32_t utf16UnitAt(std::string_view bytes, std::size_t at) {
  return loadNumber<std::uint16_t>(&bytes[at], bytes[0] == '\xFF' ? ByteOrder::little : ByteOrder::big);
}

bool isHighSurrogate(char32_t unit) { return (unit & 0xFC00) == 0xD800; }
bool isLowSurrogate(char32_t unit) { return (unit & 0xFC00) == 0xDC00; }

std::string fromUtf16(std::string_view bytes) {
  if (bytes.size() % 2 != 0) throw Refused("the text is marked as UTF-16, but has an odd number of bytes");
  std::string text;
  for (std::size_t at = 2; at < bytes.size(); at += 2) {
    char32_t unit = utf16UnitAt(bytes, at);
    if (isHighSurrogate(unit) && at + 2 < bytes.size() && isLowSurrogate(utf16UnitAt(bytes, at + 2))) {
      at += 2;
      unit = 0x10000 + ((unit & 0x3FF) << 10 | (utf16UnitAt(bytes, at) & 0x3FF));
    } else if (isHighSurrogate(unit) || isLowSurrogate(unit)) {
      throw Refused("the text is marked as UTF-16, but has half a character at byte {}", at);
    }
    appendUtf8(text, unit);
  }
  return text;
}

// What Windows-1252 has from byte 0x80 on, where ISO 8859-1 has control codes. A space is a gap.
constexpr std::u32string_view windowsRow = U"€ ‚ƒ„…†‡ˆ‰Š‹Œ Ž  ‘’“”•–—˜™š›œ žŸ";
static_assert(windowsRow.size() == 32);

std::ptrdiff_t lineAt(std::string_view bytes, std::size_t at) {
  return std::ranges::count(bytes.substr(0, at), '\n') + 1;
}

// A byte whose control code `old` holds stays that code, so that a value can be saved as it is stored.
std::string fromWindows1252(std::string_view bytes, std::string_view old) {
  std::u32string row(windowsRow);
  for (std::size_t at = old.find('\xC2'); at != std::string_view::npos && at + 1 < old.size();
       at = old.find('\xC2', at + 1)) {
    const auto code = static_cast<unsigned char>(old[at + 1]);
    if (code >= 0x80 && code < 0xA0) row[code - 0x80] = code;
  }
  std::string text;
  text.reserve(bytes.size() + bytes.size() / 8);
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    const auto byte = static_cast<unsigned char>(bytes[at]);
    const bool isInRow = byte >= 0x80 && byte < 0xA0;
    if (isInRow && row[byte - 0x80] == U' ') {
      throw Refused("byte 0x{:02X} in line {} is neither UTF-8 nor Windows-1252; save the text as UTF-8",
                    byte, lineAt(bytes, at));
    }
    appendUtf8(text, isInRow ? row[byte - 0x80] : byte);
  }
  return text;
}

std::string fromBytes(std::string_view bytes, std::string_view old) {
  bool known = false;
  for (std::size_t at = 0; at < bytes.size();) {
    const std::size_t length = sequenceLength(bytes.substr(at));
    if (length == 0 && !known) return fromWindows1252(bytes, old);
    if (length == 0) {
      throw Refused(
          "byte 0x{:02X} in line {} is not UTF-8, although earlier text is; save it in one encoding",
          static_cast<unsigned char>(bytes[at]), lineAt(bytes, at));
    }
    known = known || length > 1;
    at += length;
  }
  return std::string(bytes);
}

void dropCarriageReturns(std::string& text) {
  std::size_t kept = text.find("\r\n");
  if (kept == std::string::npos) return;
  for (std::size_t at = kept; at < text.size(); ++at) {
    if (text[at] != '\r' || at + 1 == text.size() || text[at + 1] != '\n') text[kept++] = text[at];
  }
  text.resize(kept);
}

}  // namespace

std::string_view wholeCharacters(std::string_view start) {
  if (hasUtf16Mark(start)) {
    start.remove_suffix(start.size() % 2);
    if (isHighSurrogate(utf16UnitAt(start, start.size() - 2))) start.remove_suffix(2);
    return start;
  }
  for (std::size_t back = 1; back <= std::min<std::size_t>(3, start.size()); ++back) {
    const std::string_view tail = start.substr(start.size() - back);
    if (static_cast<unsigned char>(tail[0]) < 0xC0) continue;
    return sequenceLength(tail) == 0 ? start.substr(0, start.size() - back) : start;
  }
  return start;
}

bool hasUtf16Mark(std::string_view bytes) {
  return bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
}

std::string showValue(std::string value) {
  if (!value.empty()) value += '\n';
  return value;
}

std::string parseText(std::string_view bytes, std::string_view old) {
  std::string text = hasUtf16Mark(bytes) ? fromUtf16(bytes)
                     : isAscii(bytes)    ? std::string(bytes)
                                         : fromBytes(bytes, old);
  if (bytes.starts_with(utf8Mark) && !old.starts_with(utf8Mark)) text.erase(0, utf8Mark.size());
  if (old.find('\r') == std::string_view::npos) dropCarriageReturns(text);
  return text;
}

bool isVerbatim(std::string_view bytes) {
  return !bytes.starts_with(utf8Mark) && bytes.find('\r') == std::string_view::npos && isUtf8(bytes);
}

std::string parseValue(std::string_view bytes, std::string_view old) {
  std::string text = parseText(bytes, old);
  if (text.ends_with('\n')) text.pop_back();
  return text;
}

std::string parseValueStart(std::string_view start, std::string_view old) {
  std::string text = parseText(wholeCharacters(start), old);
  if (text.ends_with('\n') || text.ends_with('\r')) text.pop_back();
  return text;
}

std::string parseCompleteLines(std::string_view start, std::string_view old) {
  std::string text = parseText(wholeCharacters(start), old);
  text.resize(text.rfind('\n') + 1);
  return text;
}

void screenWord(std::string_view start, const std::function<void(std::string_view)>& parse,
                const std::function<bool(std::string_view)>& canGrow) {
  const std::string text = parseValueStart(start);
  const std::string_view word = trim(text);
  if (word.empty()) return;
  const bool unfinished = text.ends_with(word) && trim(parseCompleteLines(start)).empty();
  if (!unfinished || !canGrow(word)) parse(word);
}

}  // namespace relicfs
