// Decodes files as editors save them, whatever their encoding and line ends.
#include "relicfs/tree/text/text.h"

#include <algorithm>
#include <array>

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

// Whether a file is whole, or more may follow that changes how it is read.
enum class Extent : bool { whole, start };

// Text in Windows-1252 can look like UTF-8 by chance, but hardly like a Latin letter or a typographic sign.
// That is taken for a mixture of the two, unless `old` has those very characters.
std::string fromBytes(std::string_view bytes, std::string_view old, Extent extent) {
  std::size_t sequences = 0;
  std::size_t strays = 0;
  std::size_t firstStray = 0;
  std::string_view telltale;
  for (std::size_t at = 0; at < bytes.size();) {
    const std::size_t length = sequenceLength(bytes.substr(at));
    if (length > 1) ++sequences;
    if (length > 1 && telltale.empty() && (bytes[at] == '\xC3' || bytes[at] == '\xE2'))
      telltale = bytes.substr(at, length);
    if (length == 0 && strays++ == 0) firstStray = at;
    at += std::max<std::size_t>(length, 1);
  }
  if (strays == 0) return std::string(bytes);
  const auto stray = static_cast<unsigned char>(bytes[firstStray]);
  if (!isAscii(bytes.substr(0, firstStray))) {
    throw Refused("byte 0x{:02X} in line {} is not UTF-8, although earlier text is; save it in one encoding",
                  stray, lineAt(bytes, firstStray));
  }
  const bool isMixed =
      telltale.empty() ? strays <= sequences : old.find(fromLatin1(telltale)) == std::string_view::npos;
  if (!isMixed) return fromWindows1252(bytes, old);
  if (extent == Extent::start && telltale.empty()) return std::string(bytes.substr(0, firstStray));
  throw Refused("line {}: byte 0x{:02X} is not UTF-8, although later text is; save it in one encoding",
                lineAt(bytes, firstStray), stray);
}

// Without its mark, UTF-16 would be stored with all its zeros. It is known by a zero in every other byte,
// around its line ends and in the letters of ASCII.
bool hasZerosOfUtf16(std::string_view bytes) {
  if (bytes.size() < 4 || bytes.find('\0') == std::string_view::npos) return false;
  std::array<std::size_t, 2> zeros{};
  std::array<std::size_t, 2> breaks{};
  for (std::size_t at = 0; at < bytes.size() / 2 * 2; ++at) {
    if (bytes[at] == '\0' && bytes[at ^ 1] != '\0') ++zeros[at % 2];
    if (bytes[at] == '\n') ++breaks[bytes[at ^ 1] == '\0' ? 1 : 0];
  }
  const auto [fewer, more] = std::minmax(zeros[0], zeros[1]);
  return more >= 2 && more > 8 * fewer && (3 * more > bytes.size() || breaks[1] > 8 * breaks[0]);
}

// A text that had zeros may keep them. The first bytes can decide alone, so that a program is told at a
// write, where it is likelier to say so.
bool isUnmarkedUtf16(std::string_view bytes, std::string_view old = {}, Extent extent = Extent::whole) {
  constexpr std::size_t telling = 32;
  const bool looksSo = (bytes.size() >= telling && hasZerosOfUtf16(bytes.substr(0, telling))) ||
                       (extent == Extent::whole && hasZerosOfUtf16(bytes));
  return looksSo && std::ranges::count(bytes, '\0') > 2 * std::ranges::count(old, '\0');
}

void dropCarriageReturns(std::string& text) {
  std::size_t kept = text.find("\r\n");
  if (kept == std::string::npos) return;
  for (std::size_t at = kept; at < text.size(); ++at) {
    if (text[at] != '\r' || at + 1 == text.size() || text[at + 1] != '\n') text[kept++] = text[at];
  }
  text.resize(kept);
}

std::string decode(std::string_view bytes, std::string_view old, Extent extent) {
  if (!hasUtf16Mark(bytes) && isUnmarkedUtf16(bytes, old, extent)) {
    throw Refused(
        "line 1: this looks like UTF-16 without its mark, since character {} is U+0000; save it as UTF-8",
        bytes.find('\0') + 1);
  }
  std::string text = hasUtf16Mark(bytes) ? fromUtf16(bytes)
                     : isAscii(bytes)    ? std::string(bytes)
                                         : fromBytes(bytes, old, extent);
  if (bytes.starts_with(utf8Mark) && !old.starts_with(utf8Mark)) text.erase(0, utf8Mark.size());
  if (old.find('\r') == std::string_view::npos) dropCarriageReturns(text);
  return text;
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
  return decode(bytes, old, Extent::whole);
}

bool isVerbatim(std::string_view bytes) {
  return !bytes.starts_with(utf8Mark) && bytes.find('\r') == std::string_view::npos && isUtf8(bytes) &&
         !isUnmarkedUtf16(bytes);
}

std::string parseValue(std::string_view bytes, std::string_view old) {
  std::string text = parseText(bytes, old);
  if (text.ends_with('\n')) text.pop_back();
  return text;
}

std::string parseValueStart(std::string_view start, std::string_view old) {
  std::string text = decode(wholeCharacters(start), old, Extent::start);
  if (text.ends_with('\n') || text.ends_with('\r')) text.pop_back();
  return text;
}

std::string parseCompleteLines(std::string_view start, std::string_view old) {
  std::string text = decode(wholeCharacters(start), old, Extent::start);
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
