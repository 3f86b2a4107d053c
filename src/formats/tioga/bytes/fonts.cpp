#include "fonts.h"

#include <string_view>

namespace relicfs::tioga {
namespace {

// What the fonts draw for each byte from 0 on, after Xerox's own table. A space is a gap.
constexpr std::u32string_view mathFont =
    U" ∏⟨⟩ £∫∮   ¶       ∑  ∵         "
    U" †°∞¢÷∧≐′√·±∋∓∴⊘○□△◇⊕⊖⊗∠★∙§■≤≠≥¿"
    U"℅∀∈ℂ∇∃‡⊂⊄⊆⊃⊅⊇␍∉∅∝⇆ℝ≃⊥∪∨≡×␊∎≺/≻↓→"
    U" ℵ↝©∂≈↔⇒ℏ⌈⌉⌊⌋∥¬∘⊢⊨®↗↖↙↘≪≫∩⊣¼½¾⇌";
constexpr std::u32string_view greekFont =
    U"                                                                "
    U" ΑΒΞΔΕΦΓΗΙ ΚΛΜΝΟΠΘΡΣΤΥ ΩΧΨΖ      αβξδεφγηιςκλμνοπθρστυ ωχψζ";

std::u32string_view fontOf(Looks looks) {
  if ((looks & lookOf('m')) != 0) return mathFont;
  return (looks & lookOf('g')) != 0 ? greekFont : std::u32string_view();
}

}  // namespace

std::optional<char32_t> symbolFor(char32_t code, Looks looks) {
  const std::u32string_view font = fontOf(looks);
  return code < font.size() && font[code] != U' ' ? std::optional(font[code]) : std::nullopt;
}

std::optional<char32_t> codeOfSymbol(char32_t symbol, Looks looks) {
  const std::size_t code = symbol == U' ' ? std::u32string_view::npos : fontOf(looks).find(symbol);
  return code == std::u32string_view::npos ? std::nullopt : std::optional(static_cast<char32_t>(code));
}

}  // namespace relicfs::tioga
