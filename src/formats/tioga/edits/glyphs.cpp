#include "glyphs.h"

#include "../bytes/fonts.h"
#include "../views/lines.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::tioga {
namespace {

// The code that shows as a character without the help of a font. ␊ and ␍ have none, since their codes break
// the line.
std::optional<char32_t> plainCodeOf(char32_t character) {
  const auto code = codeOf(character);
  return code && shownCharacter(*code, 0) == character ? code : std::nullopt;
}

bool canShow(char32_t character) { return plainCodeOf(character) || codeOfSymbol(character, lookOf('m')); }

// False if it cannot be done.
bool fitGlyph(Glyph& glyph, bool draws, char delimiter) {
  Looks& looks = glyph.style.looks;
  if (glyph.code && shownCharacter(*glyph.code, draws ? looks : 0) == glyph.shown) return true;
  if (glyph.shown == U'\n') {
    glyph.code = delimiter == '\r' ? U'\r' : U'\n';
    return true;
  }
  glyph.code = codeOfSymbol(glyph.shown, draws ? looks : 0);
  if (glyph.code) return true;
  glyph.code = plainCodeOf(glyph.shown);
  if (glyph.code) {
    if (*glyph.code > 0x7F || (draws && symbolFor(*glyph.code, looks))) looks &= ~symbolLooks;
    return true;
  }
  looks = (looks & ~symbolLooks) | lookOf('m');
  glyph.code = codeOfSymbol(glyph.shown, looks);
  return draws && glyph.code;
}

}  // namespace

bool isAsShown(std::string_view bytes) {
  // A text uses few signs many times.
  std::string_view lastGood;
  for (bytes.remove_prefix(asciiLength(bytes)); !bytes.empty(); bytes.remove_prefix(asciiLength(bytes))) {
    const std::string_view character = bytes.substr(0, sequenceLength(bytes));
    if (character.empty() || (character != lastGood && !canShow(toCharacters(character).front())))
      return false;
    lastGood = character;
    bytes.remove_prefix(character.size());
  }
  return true;
}

std::string asShown(std::string text) {
  std::ranges::replace(text, '\r', '\n');
  if (isAsShown(text)) return text;
  const Codes characters = fitCharacters(
      text, [](char32_t c) { return c == U'\n' || codeOf(c) || canShow(c); }, "the Xerox character code");
  text.clear();
  for (const char32_t c : characters)
    appendUtf8(text, c == U'\n' || canShow(c) ? c : shownCharacter(codeOf(c).value(), 0));
  return text;
}

Glyphs glyphsOf(const Model& model, const Paragraph& paragraph) {
  const bool draws = drawsSymbols(model, paragraph.comment, paragraph.format);
  const Codes codes = codesOf(paragraph);
  const std::vector<Style> styles = stylesOf(paragraph);
  Glyphs glyphs;
  glyphs.reserve(codes.size());
  for (std::size_t i = 0; i < codes.size(); ++i)
    glyphs.push_back({shownCharacter(codes[i], draws ? styles[i].looks : 0), codes[i], styles[i]});
  return glyphs;
}

Glyphs carryGlyphs(std::span<const Glyph> before, const Codes& after) {
  Codes shown;
  for (const Glyph& glyph : before) shown += glyph.shown;
  if (shown == after) return {before.begin(), before.end()};
  const bool hidesNothing = std::ranges::all_of(
      before, [](const Glyph& glyph) { return glyph.style == Style() && glyph.shown != U'\n'; });
  Glyphs glyphs;
  glyphs.reserve(after.size());
  const Glyph* done = before.data();
  for (const Hunk& hunk :
       hidesNothing ? Hunks{{0, before.size(), 0, after.size()}} : diffCharacters(shown, after)) {
    glyphs.insert(glyphs.end(), done, before.data() + hunk.oldStart);
    const Style style =
        hidesNothing || hunk.newLength == 0 ? Style() : before[modelFor(hunk, shown, after)].style;
    for (std::size_t i = hunk.newStart; i < hunk.newEnd(); ++i)
      glyphs.push_back({after[i], std::nullopt, style});
    done = before.data() + hunk.oldEnd();
  }
  glyphs.insert(glyphs.end(), done, before.data() + before.size());
  return glyphs;
}

void fitGlyphs(const Model& model, const Paragraph& paragraph, std::span<Glyph> glyphs,
               const std::function<std::size_t()>& line) {
  const bool draws = drawsSymbols(model, paragraph.comment, paragraph.format);
  std::size_t breaks = 0;
  for (Glyph& glyph : glyphs) {
    breaks += glyph.shown == U'\n' ? 1 : 0;
    if (fitGlyph(glyph, draws, model.delimiter())) continue;
    std::string shown;
    appendUtf8(shown, glyph.shown);
    throw Refused(
        "the character U+{:04X} {} at line {} is only in the Math font, which code cannot use; it can stand "
        "in a comment",
        static_cast<std::uint32_t>(glyph.shown), excerpt(shown), line() + breaks);
  }
}

void setGlyphs(Paragraph& paragraph, const Glyphs& glyphs) {
  Codes codes;
  std::vector<Style> styles;
  codes.reserve(glyphs.size());
  styles.reserve(glyphs.size());
  for (const Glyph& glyph : glyphs) {
    codes += glyph.code.value();
    styles.push_back(glyph.style);
  }
  setText(paragraph, codes, styles);
}

}  // namespace relicfs::tioga
