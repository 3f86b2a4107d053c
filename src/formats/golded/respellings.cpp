#include "respellings.h"

#include "relicfs/store/bytes.h"
#include "relicfs/tree/text/text.h"
#include "spelling.h"
#include "views/lines.h"

namespace relicfs::golded {
namespace {

// A list's words and the bytes after them, each as stored.
struct ScannedWords {
  std::string words;
  std::string rest;
};

// Unlike in the registry's text, a word may stand below the bytes, where `>>` puts it.
ScannedWords scanWordsFile(std::string_view text) {
  ScannedWords scanned;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::size_t end = std::min(text.find('\n'), text.size() - 1) + 1;
    LineScanner line(trim(text.substr(0, end)));
    text.remove_prefix(end);
    if (line.atEnd()) continue;
    refusingAtLine(number, [&] {
      line.takeWord(bytesWord) ? line.appendBytesTo(scanned.rest) : scanWord(line, scanned.words);
    });
  }
  return scanned;
}

constexpr std::size_t colourDigits = 6;

std::uint32_t withRedAndBlueSwapped(std::uint32_t colour) {
  return (colour & 0xFFU) << 16 | (colour & 0xFF00U) | colour >> 16;
}

// As in CSS, three digits stand for six.
std::uint32_t parseColour(std::string_view word) {
  std::string digits(word.substr(word.starts_with('#') ? 1 : 0));
  if (word.starts_with('#') && digits.size() == 3)
    digits = {digits[0], digits[0], digits[1], digits[1], digits[2], digits[2]};
  const auto colour = word.starts_with('#') && digits.size() == colourDigits
                          ? parseDigits<std::uint32_t>(digits, 16)
                          : std::nullopt;
  if (!colour)
    throw Refused("{} is not a colour such as #FF8000: a # and two digits each for red, green and blue",
                  excerpt(word));
  return withRedAndBlueSwapped(*colour);
}

}  // namespace

void WordsSpelling::require(std::string_view plain) const {
  if (!readWordList(plain)) throw Refused("its bytes are not a word list");
}

std::string WordsSpelling::show(std::string_view plain) const {
  std::string text;
  appendWordLines(text, 0, readWordList(plain).value_or(WordList{.rest = plain}));
  return text;
}

std::string WordsSpelling::parse(std::string_view bytes, std::string_view old) const {
  std::string respelt;
  auto [block, rest] = scanWordsFile(parseNotationText(bytes, respelt));
  if (rest.empty() && !block.empty()) rest = wordListEnd;
  if (!rest.empty() && !rest.starts_with(wordListEnd))
    throw Refused("four zeros end a word list, as in the line \"bytes 00 00 00 00\"");
  block += rest;
  if (const std::string lost = old.empty() ? "" : lostOrder(old, block); !lost.empty())
    model_.remarks.push_back("a word list " + lost);
  return std::move(block);
}

void WordsSpelling::screen(std::string_view start) const { scanWordsFile(parseNotationStart(start)); }

void ColourSpelling::require(std::string_view plain) const {
  if (static_cast<std::uint32_t>(numbers.parse(plain)) > white)
    throw Refused("a colour is a number up to {}", white);
}

std::string ColourSpelling::show(std::string_view plain) const {
  const auto number = static_cast<std::uint32_t>(numbers.parse(plain));
  return number > white ? std::string(plain) : fmt::format("#{:06X}\n", withRedAndBlueSwapped(number));
}

std::string ColourSpelling::parse(std::string_view bytes, std::string_view /*old*/) const {
  return showInteger(parseColour(trim(parseText(bytes))));
}

void ColourSpelling::screen(std::string_view start) const {
  screenWord(start, parseColour, [](std::string_view word) {
    return word.starts_with('#') && word.size() <= colourDigits &&
           word.find_first_not_of("0123456789ABCDEFabcdef", 1) == std::string_view::npos;
  });
}

}  // namespace relicfs::golded
