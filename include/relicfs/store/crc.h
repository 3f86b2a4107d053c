// Computes the 32-bit cyclic redundancy checks of long runs of bytes, for journals and for formats.
#pragma once

#include <cstdint>
#include <string_view>

namespace relicfs {

// CRC-32, as gzip and PNG have it.
std::uint32_t crc32Of(std::string_view bytes);
// CRC-32/MPEG-2.
std::uint32_t mpegCrcOf(std::string_view bytes);

}  // namespace relicfs
