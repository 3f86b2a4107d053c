// Reads what a node says of each character (its set, its looks and its properties), and carries that along
// when the text changes.
#pragma once

#include <span>

#include "bytes/xccs.h"
#include "paragraph.h"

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

// Gives the nodes of `into` the texts of `texts`. The characters that stay from the nodes of `from`, taken in
// a row, keep their looks and properties; new ones get those of what they replace, or of a neighbour. Throws
// Refused if a text is too long.
void rewrite(std::span<const Paragraph> from, std::span<const Codes> texts, std::span<Paragraph> into);

}  // namespace relicfs::tioga
