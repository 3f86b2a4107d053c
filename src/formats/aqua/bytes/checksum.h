// Computes the two checksums that can follow a stream.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace relicfs::aqua {

constexpr std::size_t crcSize = 4;
constexpr std::size_t md5Size = 16;

// CRC-32/MPEG-2.
std::uint32_t crcOf(std::string_view bytes);
std::string md5Of(std::string_view bytes);

}  // namespace relicfs::aqua
