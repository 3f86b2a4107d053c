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
      } else if (at == 0 && needsMark(std::string_view(field).substr(1))) {
        c = field[++at];
      }
    }
    field[kept++] = c;
  }
  field.resize(kept);
}

}  // namespace

// A spreadsheet skips any kind of space before it looks for a sign.
bool needsMark(std::string_view text) {
  constexpr std::u32string_view wideSpaces = U"\u0085\u00A0\u1680\u2028\u2029\u202F\u205F\u3000\uFEFF";
  for (std::size_t length = 0; (length = sequenceLength(text)) != 0; text.remove_prefix(length)) {
    if (length == 1 && text[0] != ' ' && text[0] != '\f' && text[0] != '\v')
      return spreadsheetSigns.find(text[0]) != std::string_view::npos;
    const char32_t c = length == 1 ? U'\u2000' : toCharacters(text.substr(0, length))[0];
    if ((c < U'\u2000' || c > U'\u200B') && wideSpaces.find(c) == std::u32string_view::npos) break;
  }
  return false;
}

void appendField(std::string& table, std::string_view text) {
  if (needsMark(text)) table += '\\';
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
    if (rest_.starts_with(',') || rest_.starts_with(';')) {
      throw Refused(
          "line {}: its fields are parted by \"{}\"; save the table with tabs between them, or put a "
          "backslash "
          "before a first quote that is text",
          line_, rest_.front());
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
