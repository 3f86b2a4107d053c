// Finds the differences between sequences and between texts, at a cost close to linear. It never gives up in
// silence: what would cost too much throws Refused.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "relicfs/tree/text/text.h"

namespace relicfs {

// A stretch of the old sequence and the stretch of the new one that replaces it. Either may be empty.
struct Hunk {
  std::size_t oldStart = 0;
  std::size_t oldLength = 0;
  std::size_t newStart = 0;
  std::size_t newLength = 0;

  std::size_t oldEnd() const { return oldStart + oldLength; }
  std::size_t newEnd() const { return newStart + newLength; }
  bool operator==(const Hunk&) const = default;
};

// In order, with at least one equal element between two hunks.
using Hunks = std::vector<Hunk>;

Hunks diffTokens(std::span<const std::uint32_t> before, std::span<const std::uint32_t> after);

// Compares texts by words; no hunk starts or ends inside one. A word is a run of ASCII letters, digits and
// anything beyond ASCII. Words are matched first, and the signs and spaces between them afterwards.
Hunks diffWords(std::string_view before, std::string_view after);

// diffWords, with each hunk then narrowed to the characters that differ.
Hunks diffCharacters(std::u32string_view before, std::u32string_view after);

// Which of the values belong to the longest selection that ascends. Given the old places of things in their
// new order, those are the things that stay, and the others have moved.
std::vector<bool> longestAscent(std::span<const std::uint32_t> values);

// Whether a character or byte can be part of a word.
constexpr bool isWordPart(char32_t c) { return c >= 0x80 || isAsciiLetterOrDigit(c); }

}  // namespace relicfs
