// Goes from the characters that the text shows back to codes and looks, so that what is stored reads as what
// was typed.
#pragma once

#include "../model.h"
#include "../styles.h"

namespace relicfs::tioga {

// Whether bytes are UTF-8 in the very form in which a text would show them.
bool isAsShown(std::string_view bytes);
// A text in that form: a CR is a line feed, accents are composed, and each character has its one spelling.
// Throws Refused for a character that Tioga lacks.
std::string asShown(std::string text);

// One character of a node.
struct Glyph {
  char32_t shown = 0;
  // None for one that has just been typed.
  std::optional<char32_t> code;
  Style style;

  bool operator==(const Glyph&) const = default;
};

using Glyphs = std::vector<Glyph>;

// They are valid until `paragraph` changes.
Glyphs glyphsOf(const Model& model, const Paragraph& paragraph);
// The glyphs of an edited text. The characters that stay keep theirs, and new ones get the style of what they
// replace or of a neighbour.
Glyphs carryGlyphs(std::span<const Glyph> before, const Codes& after);
// Gives each glyph the code and the font with which it shows as it should in `paragraph`. Throws Refused for
// a symbol that only a font has, where that is not drawn; `line` is the number of the first glyph's line.
void fitGlyphs(const Model& model, const Paragraph& paragraph, std::span<Glyph> glyphs,
               const std::function<std::size_t()>& line);
// Makes fitted glyphs a node's text.
void setGlyphs(Paragraph& paragraph, const Glyphs& glyphs);

}  // namespace relicfs::tioga
