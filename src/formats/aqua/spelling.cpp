#include "spelling.h"

#include <algorithm>
#include <bit>

#include "edits/rules.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/date.h"
#include "relicfs/tree/text/scalars.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::aqua {
namespace {

constexpr IntegerRange allIntegers{INT32_MIN, INT32_MAX};
constexpr IntegerRange allLongs{INT64_MIN, INT64_MAX};

template <typename Number>
std::string storedNumber(Number number, ByteOrder order = ByteOrder::big) {
  std::string bytes;
  appendNumber(bytes, number, order);
  return bytes;
}

const IntegerRange& integersOf(Dialect dialect) {
  return dialect.has(fullRanges) ? allIntegers : celIntegers;
}

// A Float is in the byte order of the machine that wrote it, and only x86 is attested.
double loadFloat(std::string_view stored) {
  return std::bit_cast<double>(loadNumber<std::uint64_t>(stored, ByteOrder::little));
}

std::string storedFloat(double number) {
  return storedNumber(std::bit_cast<std::uint64_t>(number), ByteOrder::little);
}

Date loadDate(std::string_view digits) {
  const auto field = [&](std::size_t at, std::size_t length) {
    return parseDigits<int>(digits.substr(at, length)).value();
  };
  return {field(0, 4), field(4, 2), field(6, 2), field(8, 2), field(10, 2), field(12, 2), field(14, 3)};
}

std::string digitsIn(std::string text) {
  std::erase_if(text, [](char c) { return c < '0' || c > '9'; });
  return text;
}

std::string storedDate(std::string_view file, Dialect dialect) {
  if (dialect.has(anyDigits)) {
    std::string digits = digitsIn(std::string(file));
    if (digits.size() == dateDigits && showDate(loadDate(digits)) == file) return digits;
  }
  return digitsIn(showDate(parseDate(file)));
}

void requireNil(std::string_view text, bool isWhole) {
  const std::string word = lowerCase(trim(text));
  for (const std::string_view known : {"", "nil", "null"}) {
    if (isWhole ? known == word : known.starts_with(word)) return;
  }
  throw Refused("a .nil file is empty, and cannot hold {}; rename it to change its type",
                excerpt(trim(text)));
}

// Whether the CRs in a new file are data, as in a copy of one of ours. An editor that ends lines with CRLF
// ends them all so, and a value that is one CR is likelier than such an editor's blank line.
bool holdsOwnReturns(std::string_view file) {
  if (hasUtf16Mark(file)) return false;
  for (std::size_t at = file.find('\n'); at != std::string_view::npos; at = file.find('\n', at + 1)) {
    if (at == 0 || file[at - 1] != '\r') return true;
  }
  return file == "\r\n";
}

std::string storedText(const Spelling& spelling, std::string_view file) {
  const std::string old = spelling.old ? asUtf8(*spelling.old) : holdsOwnReturns(file) ? "\r" : "";
  return spelling.store(parseValue(file, old));
}

void screenText(const Spelling& spelling, std::string_view start) {
  const std::string old = asUtf8(spelling.old.value_or(""));
  const std::string text = parseValueStart(start, old);
  if (old.starts_with(text)) return;
  const std::string bytes = spelling.isLatin1 ? toLatin1(text) : text;
  if (spelling.type == Type::atom) requireAtom(bytes, spelling.dialect);
}

}  // namespace

std::string Spelling::store(std::string text) const {
  if (old && text == asUtf8(*old)) return std::string(*old);
  // A copy of a long atom in ISO 8859-1 only fits that way.
  const bool needsLatin1 =
      type == Type::atom && !old && dialect.has(anyBytes) && text.size() > longestAtom && fitsLatin1(text);
  if (isLatin1 || needsLatin1) {
    // Bytes that happen to be UTF-8 would be read back as other characters.
    if (std::string bytes = toLatin1(text); !isUtf8(bytes)) text = std::move(bytes);
  }
  if (type == Type::atom) requireAtomValue(text, dialect);
  return text;
}

std::string Spelling::parse(std::string_view file) const {
  if (type == Type::blob) return std::string(file);
  if (type == Type::atom || type == Type::text) return storedText(*this, file);
  // What the source holds may be more than we would accept, or than the text tells: a NaN has many forms.
  if (old && trim(parseText(file)) == trim(show(type, *old))) return std::string(*old);
  switch (type) {
    case Type::truth:
      return parseTruth(file) ? "t" : "f";
    case Type::integer:
      return storedNumber(static_cast<std::int32_t>(integersOf(dialect).parse(file)));
    case Type::longInteger:
      return storedNumber(allLongs.parse(file));
    case Type::real:
      return storedFloat(parseFloat(file));
    case Type::date:
      return storedDate(file, dialect);
    default:
      requireNil(parseText(file), true);
      return {};
  }
}

void Spelling::screen(std::string_view start) const {
  if (type == Type::blob) return;
  if (type == Type::atom || type == Type::text) return screenText(*this, start);
  if (old && show(type, *old).starts_with(trim(parseValueStart(start))) &&
      (trim(parseCompleteLines(start)).empty() ||
       trim(parseCompleteLines(start)) == trim(show(type, *old)))) {
    return;
  }
  switch (type) {
    case Type::truth:
      return screenTruth(start);
    case Type::integer:
      return integersOf(dialect).screen(start);
    case Type::longInteger:
      return allLongs.screen(start);
    case Type::real:
      return screenFloat(start);
    case Type::date:
      return screenDate(start);
    default:
      return requireNil(parseValueStart(start), !trim(parseCompleteLines(start)).empty());
  }
}

std::string show(Type type, std::string_view stored) {
  switch (type) {
    case Type::truth:
      return showTruth(stored == "t");
    case Type::integer:
      return showInteger(loadNumber<std::int32_t>(stored));
    case Type::longInteger:
      return showInteger(loadNumber<std::int64_t>(stored));
    case Type::real:
      return showFloat(loadFloat(stored));
    case Type::date:
      return showDate(loadDate(stored));
    case Type::blob:
      return std::string(stored);
    default:
      return showValue(asUtf8(stored));
  }
}

void requireAtomValue(std::string_view bytes, Dialect dialect) {
  requireAtom(bytes, dialect);
  if (bytes == nilAtom && !dialect.has(anyBytes)) {
    throw Refused("the original loads the atom {} as nil; use a .nil or a .txt file", nilAtom);
  }
}

}  // namespace relicfs::aqua
