#include "fields.h"

#include <algorithm>

#include "relicfs/tree/model/limits.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::zigzag {
namespace {

constexpr std::string_view spreadsheetSigns = "=+-@\"";
// Each of the first is written as a backslash and the second.
constexpr std::string_view escapedCharacters = "\t\n\r\\";
constexpr std::string_view escapeLetters = "tnr\\";

bool endsField(char c) { return c == '\t' || c == '\n' || c == '\r'; }

// A backslash that marks nothing is text, as in an export from another program.
void unescapeField(std::string& field) {
  std::size_t kept = field.find('\\');
  if (kept == std::string::npos) return;
  for (std::size_t at = kept; at < field.size(); ++at) {
    char c = field[at];
    if (c == '\\' && at + 1 < field.size()) {
      if (const std::size_t letter = escapeLetters.find(field[at + 1]); letter != std::string_view::npos) {
        c = escapedCharacters[letter];
        ++at;
      } else if (at == 0 && spreadsheetSigns.find(field[1]) != std::string_view::npos) {
        c = field[++at];
      }
    }
    field[kept++] = c;
  }
  field.resize(kept);
}

// Any bytes are a table, so UTF-16 without its mark would be stored with all its zeros.
void refuseUnmarkedUtf16(std::string_view text) {
  const auto zeros = static_cast<std::size_t>(std::ranges::count(text, '\0'));
  const bool breaksLinesSo = text.find(std::string_view("\n\0", 2)) != std::string_view::npos ||
                             text.find(std::string_view("\0\n", 2)) != std::string_view::npos;
  if (breaksLinesSo && zeros > 2 && 3 * zeros > text.size()) {
    throw Refused("line 1: this looks like UTF-16 without its mark; save it as UTF-8");
  }
}

// One stray byte at the start would have all the UTF-8 after it read as Windows-1252.
void refuseStrayBytes(std::string_view bytes) {
  std::size_t sequences = 0;
  std::size_t strays = 0;
  std::size_t first = 0;
  for (std::size_t at = 0; at < bytes.size();) {
    const std::size_t length = sequenceLength(bytes.substr(at));
    if (length > 1) ++sequences;
    if (length == 0 && strays++ == 0) first = at;
    at += std::max<std::size_t>(length, 1);
  }
  if (strays == 0 || strays > sequences) return;
  throw Refused("line {}: byte 0x{:02X} is not UTF-8, although later text is; save it in one encoding",
                std::ranges::count(bytes.substr(0, first), '\n') + 1,
                static_cast<unsigned char>(bytes[first]));
}

}  // namespace

std::string decodeTable(std::string_view bytes, std::string_view old) {
  std::string text = parseText(bytes, old);
  if (!hasUtf16Mark(bytes) && !isAscii(bytes)) refuseStrayBytes(bytes);
  if (text.find('\0') != std::string::npos && text != old) refuseUnmarkedUtf16(text);
  return text;
}

void appendField(std::string& table, std::string_view text) {
  if (!text.empty() && spreadsheetSigns.find(text.front()) != std::string_view::npos) table += '\\';
  for (;;) {
    const auto plain = static_cast<std::size_t>(
        std::ranges::find_if(text, [](char c) { return endsField(c) || c == '\\'; }) - text.begin());
    table += text.substr(0, plain);
    if (plain == text.size()) return;
    table += '\\';
    table += escapeLetters[escapedCharacters.find(text[plain])];
    text.remove_prefix(plain + 1);
  }
}

void requireTableFits(const std::string& table) {
  if (table.size() > limits::draftSize)
    throw Error(EFBIG, "the limit for a table is {} bytes", limits::draftSize);
}

bool RowReader::next(Row& row) {
  if (rest_.empty()) return false;
  row.line = line_;
  row.fields.clear();
  for (;; rest_.remove_prefix(1)) {
    std::string& field = row.fields.emplace_back();
    if (!rest_.starts_with('"')) {
      field.assign(rest_.begin(), std::ranges::find_if(rest_, endsField));
      rest_.remove_prefix(field.size());
    } else if (!takeQuoted(field)) {
      return false;
    }
    unescapeField(field);
    if (!rest_.starts_with('\t')) break;
  }
  if (!rest_.empty()) rest_.remove_prefix(rest_.starts_with("\r\n") ? 2 : 1);
  ++line_;
  return true;
}

bool RowReader::takeQuoted(std::string& field) {
  for (;;) {
    const std::size_t close = rest_.find('"', 1);
    if (close == std::string_view::npos && extent_ == Extent::start) return false;
    if (close == std::string_view::npos) break;
    field += rest_.substr(1, close - 1);
    rest_.remove_prefix(close + 1);
    if (rest_.empty() || endsField(rest_.front())) {
      line_ += static_cast<std::size_t>(std::ranges::count(field, '\n'));
      return true;
    }
    if (!rest_.starts_with('"')) break;
    field += '"';
  }
  throw Refused(
      "line {}: a field starts with a double quote, but does not end with the one that closes it; "
      "if the quote is text, put a backslash before it",
      line_);
}

}  // namespace relicfs::zigzag
