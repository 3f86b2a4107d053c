#include "relicfs/store/crc.h"

#include <array>
#include <boost/crc.hpp>

#include "relicfs/store/bytes.h"

namespace relicfs {
namespace {

// Boost.CRC takes one byte at a step, each waiting for the one before. Slicing looks up sixteen bytes
// independently, and is six times as fast.
constexpr std::size_t slice = 16;
// What each byte adds to the remainder, by its place in a slice. A remainder is kept with the byte that meets
// the input first as its lowest, so that one loop serves both orders of bits.
using Tables = std::array<std::array<std::uint32_t, 256>, slice>;

template <bool IsReflected>
Tables makeTables() {
  Tables tables{};
  for (std::size_t byte = 0; byte < 256; ++byte) {
    boost::crc_optimal<32, 0x04C11DB7, 0, 0, IsReflected, IsReflected> crc;
    for (std::size_t place = slice; place-- > 0;) {
      crc.process_byte(place == slice - 1 ? static_cast<unsigned char>(byte) : 0);
      const auto remainder = static_cast<std::uint32_t>(crc.checksum());
      tables[place][byte] = IsReflected ? remainder : boost::endian::endian_reverse(remainder);
    }
  }
  return tables;
}

std::uint32_t remainderOf(std::string_view bytes, const Tables& tables) {
  std::uint32_t remainder = UINT32_MAX;
  for (; bytes.size() >= slice; bytes.remove_prefix(slice)) {
    const std::uint32_t head = remainder ^ loadNumber(bytes, ByteOrder::little);
    std::uint32_t tail = 0;
#pragma GCC unroll 12
    for (std::size_t i = 4; i < slice; ++i) tail ^= tables[i][static_cast<unsigned char>(bytes[i])];
    remainder = tail ^ tables[0][head & 0xFF] ^ tables[1][head >> 8 & 0xFF] ^ tables[2][head >> 16 & 0xFF] ^
                tables[3][head >> 24];
  }
  for (const unsigned char byte : bytes)
    remainder = remainder >> 8 ^ tables.back()[(remainder ^ byte) & 0xFF];
  return remainder;
}

}  // namespace

std::uint32_t crc32Of(std::string_view bytes) {
  static const Tables tables = makeTables<true>();
  return ~remainderOf(bytes, tables);
}

std::uint32_t mpegCrcOf(std::string_view bytes) {
  static const Tables tables = makeTables<false>();
  return boost::endian::endian_reverse(remainderOf(bytes, tables));
}

}  // namespace relicfs
