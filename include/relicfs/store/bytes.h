// Takes bytes apart, and reads and writes the numbers that they hold.
#pragma once

#include <algorithm>
#include <boost/endian/conversion.hpp>
#include <charconv>
#include <cstdint>
#include <cstring>
#include <new>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace relicfs {

// A size or an offset of a file, as one of memory. Throws std::bad_alloc where it would not fit, as 4 GiB do
// not on a 32-bit machine.
inline std::size_t inMemory(std::uint64_t size) {
  if (!std::in_range<std::size_t>(size)) throw std::bad_alloc();
  return static_cast<std::size_t>(size);
}

// A hash that may stand for the bytes. It has 64 bits on every machine, which std::hash has not.
inline std::uint64_t fingerprintOf(std::string_view bytes) {
  if constexpr (sizeof(std::size_t) >= sizeof(std::uint64_t)) return std::hash<std::string_view>()(bytes);
  // This is FNV-1a.
  std::uint64_t hash = 0xCBF29CE484222325U;
  for (const unsigned char byte : bytes) hash = (hash ^ byte) * 0x100000001B3U;
  return hash;
}

// Up to `length` bytes from `offset` on; none if that is past the end.
inline std::string_view clip(std::string_view bytes, std::uint64_t offset, std::size_t length) {
  return bytes.substr(inMemory(std::min<std::uint64_t>(offset, bytes.size())), length);
}

// Takes off the bytes before the first `stop`, or all if there is none, and then `stop` itself.
inline std::string_view takeUntil(std::string_view& bytes, char stop) {
  const std::string_view taken = bytes.substr(0, bytes.find(stop));
  bytes.remove_prefix(std::min(bytes.size(), taken.size() + 1));
  return taken;
}

// How many decimal digits `text` starts with.
inline std::size_t countDigits(std::string_view text) {
  return std::ranges::find_if(text, [](char c) { return c < '0' || c > '9'; }) - text.begin();
}

inline bool isNumeric(std::string_view text) { return !text.empty() && countDigits(text) == text.size(); }

// None unless `digits` are digits alone, perhaps after a minus if Number has a sign, and the number fits.
template <typename Number>
std::optional<Number> parseDigits(std::string_view digits, int base = 10) {
  Number number{};
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), number, base);
  return error == std::errc() && end == digits.data() + digits.size() ? std::optional(number) : std::nullopt;
}

using ByteOrder = boost::endian::order;

// The binary number that starts at `bytes`.
template <typename Number = std::uint32_t>
Number loadNumber(const char* bytes, ByteOrder order = ByteOrder::big) {
  Number number{};
  std::memcpy(&number, bytes, sizeof number);
  return boost::endian::conditional_reverse(number, order, ByteOrder::native);
}

template <typename Number = std::uint32_t>
Number loadNumber(std::string_view bytes, ByteOrder order = ByteOrder::big) {
  return loadNumber<Number>(&bytes.front(), order);
}

template <typename Number>
void appendNumber(std::string& bytes, Number number, ByteOrder order = ByteOrder::big) {
  number = boost::endian::conditional_reverse(number, ByteOrder::native, order);
  bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
}

}  // namespace relicfs
