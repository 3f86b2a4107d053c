// The two checksums that can follow a stream: a CRC, which mpegCrcOf computes, and an MD5.
#pragma once

#include <string>
#include <string_view>

#include "relicfs/store/crc.h"

namespace relicfs::aqua {

constexpr std::size_t crcSize = 4;
constexpr std::size_t md5Size = 16;

std::string md5Of(std::string_view bytes);

}  // namespace relicfs::aqua
