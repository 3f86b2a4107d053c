#include "checksum.h"

#include <md5.h>

#include <array>
#include <boost/crc.hpp>

#include "../grammar.h"

namespace relicfs::aqua {
namespace {

using BytewiseCrc = boost::crc_optimal<32, 0x04C11DB7, 0xFFFFFFFF, 0, false, false>;

// Boost.CRC takes one byte at a step, each waiting for the one before, and needs nearly three times as long
// as all the rest of the reader. Slicing looks up sixteen bytes independently, and is six times as fast.
constexpr std::size_t slice = 16;
using CrcTables = std::array<std::array<std::uint32_t, 256>, slice>;

// What each byte adds to the remainder, by its place in a slice.
CrcTables makeCrcTables() {
  CrcTables tables{};
  for (std::size_t byte = 0; byte < 256; ++byte) {
    BytewiseCrc crc(0);
    for (std::size_t place = slice; place-- > 0;) {
      crc.process_byte(place == slice - 1 ? static_cast<unsigned char>(byte) : 0);
      tables[place][byte] = crc.checksum();
    }
  }
  return tables;
}

}  // namespace

std::uint32_t crcOf(std::string_view bytes) {
  static const CrcTables tables = makeCrcTables();
  std::uint32_t remainder = BytewiseCrc::initial_remainder;
  for (; bytes.size() >= slice; bytes.remove_prefix(slice)) {
    const std::uint32_t head = remainder ^ loadNumber(bytes);
    std::uint32_t tail = 0;
#pragma GCC unroll 12
    for (std::size_t i = 4; i < slice; ++i) tail ^= tables[i][static_cast<unsigned char>(bytes[i])];
    remainder = tail ^ tables[0][head >> 24] ^ tables[1][head >> 16 & 0xFF] ^ tables[2][head >> 8 & 0xFF] ^
                tables[3][head & 0xFF];
  }
  BytewiseCrc rest(remainder);
  rest.process_bytes(bytes.data(), bytes.size());
  return rest.checksum();
}

std::string md5Of(std::string_view bytes) {
  std::string digest(md5Size, '\0');
  MD5_CTX context;
  MD5Init(&context);
  MD5Update(&context, reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size());
  MD5Final(reinterpret_cast<std::uint8_t*>(digest.data()), &context);
  return digest;
}

}  // namespace relicfs::aqua
