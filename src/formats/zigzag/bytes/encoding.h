// Converts text between its three forms: shown (UTF-8), as Java holds it (UTF-16 units), and stored (each
// unit by itself in one to three bytes). An unpaired surrogate is shown as U+F0000 plus its code. So that
// this loses nothing, a character that is really one of those 2,048 is shown as its two surrogates.
#pragma once

#include <string>
#include <string_view>

namespace relicfs::zigzag {

// The most stored bytes in a string.
constexpr std::size_t longestString = 0xFFFF;

// Whether Java would read these stored bytes.
bool isWellFormed(std::string_view stored);

// A byte that starts no unit becomes U+FFFD.
std::u16string unitsOfStored(std::string_view stored);
std::u16string unitsOfShown(std::string_view text);
std::string showUnits(std::u16string_view units);
// A stream stores NUL in two bytes, a scroll in one.
std::string storeUnits(std::u16string_view units, bool shortNul = false);

std::string showStored(std::string_view stored);
// The stored form of a string in a stream. Throws Refused if it is too long.
std::string storeText(std::string_view text);

}  // namespace relicfs::zigzag
