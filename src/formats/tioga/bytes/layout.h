// Names the fixed numbers of the format, and reads and writes its sizes and variable-length numbers.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace relicfs::tioga {

constexpr std::string_view commentMark{"\0\0", 2};
constexpr std::string_view controlMark = "\x9D\xCA";
constexpr std::string_view trailerMark = "\x85\x97";
constexpr std::size_t headerSize = 6;
constexpr std::size_t trailerSize = 14;

constexpr std::size_t formatSlots = 70;
constexpr std::size_t nameSlots = 50;
constexpr std::size_t looksSlots = 50;
// A Len has at most four groups of seven bits.
constexpr std::size_t greatestLength = (std::size_t{1} << 28) - 1;
// Ours. Real nodes have fewer than 14.
constexpr std::size_t mostProperties = 1000;

// An opcode that spells a value out is followed by those that give it by number.
namespace op {
constexpr unsigned end = 0;
constexpr unsigned branch = 1;
constexpr unsigned leaf = 73;
constexpr unsigned property = 149;
constexpr unsigned numberedProperty = 150;
constexpr unsigned close = 151;
constexpr unsigned data = 152;
constexpr unsigned comment = 153;
constexpr unsigned runs = 154;
constexpr unsigned looks = 155;
constexpr unsigned oneLetter = 207;
}  // namespace op

constexpr std::string_view charSetsName = "CharSets";
constexpr std::string_view charPropsName = "CharProps";
constexpr std::string_view delimiterName = "NewlineDelimiter";

// A set of letters; `a` is the top bit.
using Looks = std::uint32_t;
constexpr unsigned lookCount = 32;
constexpr Looks lookOf(unsigned letter) { return 0x80000000U >> (letter - 'a'); }
// The looks whose fonts, Math and Greek, draw other characters than those that are stored.
constexpr Looks symbolLooks = lookOf('m') | lookOf('g');
// As bytes, in alphabetical order.
std::string lettersOf(Looks looks);

// Cedar stores a 32-bit size as two big-endian halves, low half first.
std::uint32_t loadSize(std::string_view bytes, std::size_t at);
void appendSize(std::string& bytes, std::size_t size);

// Inside CharSets and CharProps, a number has its highest seven bits first.
std::optional<std::uint32_t> takeNum(std::string_view& bytes);
void appendNum(std::string& bytes, std::size_t number);

}  // namespace relicfs::tioga
