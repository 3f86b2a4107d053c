#include "lettering.h"

#include "../bytes/fonts.h"
#include "../bytes/xccs.h"
#include "relicfs/store/bytes.h"

namespace relicfs::tioga::figures {
namespace {

// The character that stands in `characters` where the code does in `codes`.
std::optional<char32_t> lookUp(char32_t code, std::u32string_view codes, std::u32string_view characters) {
  const std::size_t at = codes.find(code);
  return at == std::u32string_view::npos ? std::nullopt : std::optional(characters[at]);
}

std::optional<char32_t> ownCharacter(char32_t code, Face::Letters letters) {
  switch (letters) {
    case Face::Letters::press:
      return lookUp(code, U"'^_`\x13\x16", U"’↑←‘—–");
    case Face::Letters::greek:
      return symbolFor(code, lookOf('g'));
    case Face::Letters::math:
      return symbolFor(code, lookOf('m'));
    case Face::Letters::arrows:
      return lookUp(code, U"xn,v", U"←→↑↓");
    default:
      return std::nullopt;
  }
}

// The text of a document needs a character of its own for each code. A figure needs only the right shape.
std::optional<char32_t> drawnCharacter(char32_t code) {
  constexpr std::u32string_view accents = U"`´ˆ˜¯˘˙¨\uFFFD˚¸_˝˛ˇ";
  if (code >= 0xC1 && code <= 0xCF) return accents[code - 0xC1];
  return lookUp(
      code,
      U"\t\n\r\xA4\x22A8\xEE46\xEE73\xEE74\xEE76\xEE77\xEEE0\xEEE3\xEEE4\xEEE5\xEF32\xEF33\xEF62\xEF64\xEF65"
      U"\xEF71\xEF79\xF070\xF071\xF072\xFD5C\xFD5D",
      U"   $ℜ¤⎡⎣⎤⎦⎫⎭⎧⎩⟨⟩⊕⊗∅∝≈¼½¾ϖϑ");
}

Codes codesOfString(std::string_view bytes) {
  constexpr char32_t shift = 0xFF;
  std::size_t at = 0;
  const auto next = [&]() -> char32_t {
    return at < bytes.size() ? static_cast<unsigned char>(bytes[at++]) : 0;
  };
  Codes codes;
  // The set `shift` means that each code has two bytes.
  for (char32_t set = 0; at < bytes.size();) {
    const char32_t byte = next();
    if (byte != shift) {
      codes.push_back(set == shift ? byte << 8 | next() : set << 8 | byte);
    } else {
      set = next();
      if (set == shift) next();
    }
  }
  return codes;
}

}  // namespace

Face faceNamed(std::span<const std::string> name) {
  constexpr std::string_view digits = "0123456789";
  const std::string_view last = name.back();
  const std::string_view family = last.substr(0, last.find_first_of("-0123456789"));
  const auto has = [&](std::string_view part) { return last.find(part) != std::string_view::npos; };
  Face face;
  if (family.starts_with("helvetica") || family.starts_with("modern"))
    face = {"Helvetica,Arial,'Liberation Sans',sans-serif", 0.278};
  if (family.starts_with("gacha") || family.starts_with("terminal"))
    face = {"Courier,'Liberation Mono',monospace", 0.6};

  // A screen font's name ends in its size and its face, as `Helvetica10BI` does.
  const std::size_t sizeEnd = last.find_last_of(digits) + 1;
  const std::string_view ending = sizeEnd == 0 ? "-" : last.substr(sizeEnd);
  face.isBold =
      has("-bold") || last.ends_with("-brr") || last.ends_with("-bir") || ending == "b" || ending == "bi";
  face.isItalic =
      has("-italic") || last.ends_with("-mir") || last.ends_with("-bir") || ending == "i" || ending == "bi";
  if (std::ranges::find(name, "tiogafonts") != name.end()) {
    const std::string_view sized = last.substr(0, sizeEnd);
    if (ending.find_first_not_of("bi") == std::string_view::npos)
      face.height = parseDigits<int>(sized.substr(sized.find_last_not_of(digits) + 1)).value_or(1);
    if (family.starts_with("tioga")) face.enlargement = 1.25;
  }

  if (family == "hippo") face.letters = Face::Letters::greek;
  if (family == "math") face.letters = Face::Letters::math;
  if (family == "arrows") face.letters = Face::Letters::arrows;
  if (std::ranges::any_of(name, [](const std::string& part) { return part.starts_with("xc1"); }))
    face.letters = Face::Letters::xerox;
  return face;
}

std::u32string charactersOf(std::string_view string, const Face& face) {
  constexpr char32_t privateUse = 0xF0000;
  Codes text = codesOfString(string);
  for (char32_t& code : text) {
    code = ownCharacter(code, face.letters).value_or(drawnCharacter(code).value_or(toUnicode(code, '\n')));
    if (code >= privateUse) code = U'\uFFFD';
  }
  return text;
}

}  // namespace relicfs::tioga::figures
