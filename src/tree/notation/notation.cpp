#include "relicfs/tree/notation/notation.h"

#include <algorithm>
#include <iterator>

#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/limits.h"
#include "relicfs/tree/text/text.h"

namespace relicfs {
namespace {

// The characters that JSON escapes with a letter, and their letters.
constexpr std::string_view shortEscaped = "\"\\\b\f\n\r\t/";
constexpr std::string_view shortEscapes = "\"\\bfnrt/";

bool isGap(char c) { return c == ' ' || c == '\t'; }
bool endsWord(char c) { return isGap(c) || c == '"' || c == '=' || c == ':'; }
bool isPlainInString(char c) { return c >= ' ' && c < '\x7F' && c != '"' && c != '\\'; }

// Controls, and the marks that are invisible, break lines or reorder text.
bool needsEscape(char32_t c) {
  return c < 0x20 || (c >= 0x7F && c < 0xA0) || c == 0x061C || c == 0x200E || c == 0x200F ||
         (c >= 0x2028 && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069) || c == 0xFEFF;
}

std::string withNewlines(std::string text) {
  for (std::size_t at = text.find('\r'); at != std::string::npos; at = text.find('\r', at)) text[at] = '\n';
  return text;
}

// Tells levels from indentation. The first indented line decides between tabs and a number of spaces.
class Indentation {
 public:
  std::size_t levelOf(std::string_view indent, std::size_t number) {
    if (indent.empty()) return 0;
    if (!isKnown_ && indent[0] == ' ') spaces_ = indent.size();
    isKnown_ = true;
    const std::size_t run = std::min(indent.find_first_not_of(spaces_ == 0 ? '\t' : ' '), indent.size());
    // One stray space after tabs cannot be meant as a level.
    if (spaces_ == 0 && (run == indent.size() || (run != 0 && run + 1 == indent.size()))) return run;
    if (spaces_ != 0 && run == indent.size() && run % spaces_ == 0) return run / spaces_;
    throw LineRefused(number,
                      "its level is unclear; indent every line with one tab per level, and no spaces");
  }

 private:
  bool isKnown_ = false;
  std::size_t spaces_ = 0;
};

}  // namespace

void appendQuoted(std::string& out, std::string_view text) {
  out += '"';
  const std::size_t plain = std::ranges::find_if_not(text, isPlainInString) - text.begin();
  out += text.substr(0, plain);
  for (const char32_t c : toCharacters(text.substr(plain))) {
    const std::size_t letter = c < 0x80 && c != '/' ? shortEscaped.find(static_cast<char>(c)) : SIZE_MAX;
    if (letter != SIZE_MAX) {
      (out += '\\') += shortEscapes[letter];
    } else if (needsEscape(c)) {
      fmt::format_to(std::back_inserter(out), "\\u{:04x}", static_cast<std::uint32_t>(c));
    } else {
      appendUtf8(out, c);
    }
  }
  out += '"';
}

void appendWordOrQuoted(std::string& out, std::string_view text) {
  const bool isWord =
      !text.empty() && std::ranges::none_of(text, endsWord) &&
      (std::ranges::all_of(text, isPlainInString) || std::ranges::none_of(toCharacters(text), needsEscape));
  if (!isWord) return appendQuoted(out, text);
  out += text;
}

void appendByteRows(std::string& out, std::size_t level, std::string_view bytes, std::size_t width,
                    std::string_view lead) {
  constexpr std::string_view digits = "0123456789ABCDEF";
  for (std::size_t at = 0; at < bytes.size(); at += width) {
    out.append(level, '\t') += lead;
    for (const char c : bytes.substr(at, width)) {
      const auto byte = static_cast<unsigned char>(c);
      ((out += digits[byte >> 4]) += digits[byte & 15]) += ' ';
    }
    out.back() = '\n';
  }
}

std::string_view parseNotationText(std::string_view bytes, std::string& respelt) {
  if (isVerbatim(bytes)) return bytes;
  return respelt = withNewlines(parseText(bytes));
}

std::string parseNotationStart(std::string_view start) { return withNewlines(parseCompleteLines(start)); }

std::string stringToLatin1(std::string_view text) {
  try {
    return toLatin1(text);
  } catch (const Refused&) {
    // That message counts lines within the string, which would mislead here.
    const std::u32string characters = toCharacters(text);
    const char32_t lacking = *std::ranges::max_element(characters);
    std::string shown;
    appendUtf8(shown, lacking);
    throw Refused("the character U+{:04X} {} is not in ISO 8859-1", static_cast<std::uint32_t>(lacking),
                  excerpt(shown));
  }
}

void LineScanner::skip(std::size_t length) {
  while (length < rest_.size() && isGap(rest_[length])) ++length;
  rest_.remove_prefix(length);
}

bool LineScanner::take(char sign) {
  if (!rest_.starts_with(sign)) return false;
  skip(1);
  return true;
}

bool LineScanner::takeWord(std::string_view wanted) {
  if (!rest_.starts_with(wanted) || (rest_.size() > wanted.size() && !endsWord(rest_[wanted.size()])))
    return false;
  skip(wanted.size());
  return true;
}

std::string_view LineScanner::word() {
  std::size_t length = 0;
  while (length < rest_.size() && !endsWord(rest_[length])) ++length;
  const std::string_view found = rest_.substr(0, length);
  skip(length);
  return found;
}

std::string_view LineScanner::rest() {
  const std::string_view all = rest_;
  rest_ = {};
  return all;
}

// One character or UTF-16 unit, from its backslash on.
char32_t LineScanner::escape() {
  constexpr std::size_t longLength = 6;
  if (const std::size_t letter = rest_.size() > 1 ? shortEscapes.find(rest_[1]) : SIZE_MAX;
      letter != SIZE_MAX) {
    rest_.remove_prefix(2);
    return static_cast<char32_t>(shortEscaped[letter]);
  }
  const auto unit = rest_.starts_with("\\u") && rest_.size() >= longLength
                        ? parseDigits<std::uint16_t>(rest_.substr(2, 4), 16)
                        : std::nullopt;
  if (!unit) refuse(R"(an escape such as \\, \", \n or \u00e9)");
  rest_.remove_prefix(longLength);
  return *unit;
}

std::string LineScanner::quoted() {
  if (peek() != '"') refuse("a string in double quotes");
  rest_.remove_prefix(1);
  std::string text;
  while (true) {
    std::size_t plain = 0;
    while (plain < rest_.size() && (isPlainInString(rest_[plain]) || (rest_[plain] & 0x80) != 0)) ++plain;
    text += rest_.substr(0, plain);
    rest_.remove_prefix(plain);
    if (take('"')) return text;
    if (atEnd()) throw Refused("a string lacks its closing quote; write a line break in it as \\n");
    if (peek() != '\\' && peek() != '\x7F')
      throw Refused("a string holds a control character; write it as \\u{:04x}", static_cast<int>(peek()));
    if (peek() == '\x7F') {
      text += peek();
      rest_.remove_prefix(1);
      continue;
    }
    char32_t character = escape();
    if ((character & 0xF800) == 0xD800) {
      const char32_t low = character < 0xDC00 && rest_.starts_with("\\u") ? escape() : 0;
      if ((low & 0xFC00) != 0xDC00)
        throw Refused("\\u{:04x} is only half of a character", static_cast<std::uint32_t>(character));
      character = 0x10000 + ((character & 0x3FF) << 10 | (low & 0x3FF));
    }
    appendUtf8(text, character);
  }
}

void LineScanner::appendBytesTo(std::string& bytes) {
  while (!atEnd()) {
    const auto byte = rest_.size() >= 2 ? parseDigits<unsigned char>(rest_.substr(0, 2), 16) : std::nullopt;
    if (!byte || (rest_.size() > 2 && !isGap(rest_[2])))
      refuse("a byte of two hexadecimal digits, such as 0F");
    bytes += static_cast<char>(*byte);
    skip(2);
  }
}

void LineScanner::requireEnd() const {
  if (!atEnd()) refuse("the end of the line");
}

void LineScanner::refuse(std::string_view wanted) const {
  throw Refused("expected {}, but {}", wanted, atEnd() ? "the line ends" : "found " + excerpt(rest_));
}

NotatedLines::NotatedLines(std::string_view text) {
  // The root of a tree may have a line, and the bytes of its deepest value have theirs.
  constexpr std::size_t mostDepth = limits::depth + 2;
  lines_.reserve(std::min<std::size_t>(text.size() / 8, limits::lines) + 1);
  lines_.emplace_back();
  Indentation indentation;
  LineIndex open = topLine;
  for (std::uint32_t number = 1; !text.empty(); ++number) {
    std::string_view line = takeUntil(text, '\n');
    while (!line.empty() && isGap(line.back())) line.remove_suffix(1);
    if (line.empty()) continue;
    std::size_t indent = 0;
    while (isGap(line[indent])) ++indent;
    const std::size_t depth = indentation.levelOf(line.substr(0, indent), number) + 1;
    if (depth > lines_[open].depth + 1) {
      throw LineRefused(
          number, fmt::format("it skips a level: it is indented to level {}, where the most is {}", depth - 1,
                              lines_[open].depth));
    }
    if (depth > mostDepth)
      throw LineRefused(number,
                        fmt::format("it is nested deeper than the limit of {} levels", limits::depth));
    if (lines_.size() > limits::lines)
      throw LineRefused(number, fmt::format("a text that is saved has at most {} lines", limits::lines));
    for (; lines_[open].depth >= depth; open = lines_[open].parent) lines_[open].end = size();
    lines_.push_back({line.substr(indent), number, static_cast<std::uint32_t>(depth), open});
    open = size() - 1;
    greatestDepth_ = std::max(greatestDepth_, depth);
  }
  for (; open != noLine; open = lines_[open].parent) lines_[open].end = size();
}

std::vector<LineIndex> NotatedLines::childrenOf(LineIndex line) const {
  std::vector<LineIndex> children;
  for (LineIndex child = line + 1; child != lines_[line].end; child = lines_[child].end)
    children.push_back(child);
  return children;
}

void NotatedLines::requireLeaf(LineIndex line) const {
  if (!hasChildren(line)) return;
  throw LineRefused(
      lines_[line + 1].number,
      fmt::format("it is indented below line {}, which cannot hold others", lines_[line].number));
}

std::string NotatedLines::bytesBelow(LineIndex line) const {
  std::string bytes;
  for (LineIndex row = line + 1; row != lines_[line].end; ++row) {
    at(row, [&] { LineScanner(lines_[row].text).appendBytesTo(bytes); });
    requireLeaf(row);
  }
  return bytes;
}

}  // namespace relicfs
