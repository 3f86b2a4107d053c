// Reads what a node says of each character (its set, its looks and its properties), and carries that along
// when the text changes.
#pragma once

#include <span>

#include "bytes/xccs.h"
#include "paragraph.h"
#include "relicfs/tree/match/diff.h"

namespace relicfs::tioga {

// Characters in a row that have one value.
struct Stretch {
  std::uint32_t length;
  std::string_view value;
};

// None unless the property covers exactly a text of that length.
std::optional<std::vector<Stretch>> readCharSets(std::string_view value, std::size_t textLength);
std::optional<std::vector<Stretch>> readCharProps(std::string_view value, std::size_t textLength);

Codes codesOf(std::string_view text, std::string_view charSets);
template <typename Bytes>
Codes codesOf(const BasicParagraph<Bytes>& paragraph) {
  const Bytes* sets = paragraph.property(charSetsName);
  return codesOf(paragraph.text, sets == nullptr ? std::string_view() : *sets);
}

// A node's text as UTF-8.
std::string textOf(const ParagraphView& paragraph, char delimiter);

// A list of no pairs.
constexpr std::string_view noCharProps{"\0", 1};

// What a character has besides its code.
struct Style {
  Looks looks = 0;
  std::string_view properties = noCharProps;

  bool operator==(const Style&) const = default;
};

// One for each character. They are valid until the node changes.
std::vector<Style> stylesOf(const Paragraph& paragraph);
// `styles` has one for each code, or is empty for a plain text. Throws Refused if the text is too long.
void setText(Paragraph& paragraph, const Codes& codes, std::span<const Style> styles);
// The old character whose style a hunk's new ones take. Text that joins a word is like that word; a word of
// its own is like the space beside it.
std::size_t modelFor(const Hunk& hunk, const Codes& before, const Codes& after);

// Gives the nodes of `into` the texts of `texts`. The characters that stay from the nodes of `from`, taken in
// a row, keep their looks and properties; new ones get those of what they replace, or of a neighbour. Throws
// Refused if a text is too long.
void rewrite(std::span<const Paragraph> from, std::span<const Codes> texts, std::span<Paragraph> into);

}  // namespace relicfs::tioga
