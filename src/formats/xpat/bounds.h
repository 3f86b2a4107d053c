// Sets the limits of this format. The manual states each of them.
#pragma once

#include <cstdint>

#include "relicfs/tree/model/limits.h"

namespace relicfs::xpat::bounds {

// Regions in all sets together.
constexpr std::size_t regions = 16'000'000;
// Sets in a dictionary, and files in its text.
constexpr std::size_t sets = 10'000;
constexpr std::size_t textFiles = 10'000;
// Regions of one set that lie each inside the one before.
constexpr std::size_t nesting = 10'000;
// Bytes in a dictionary or a file map.
constexpr std::size_t taggedSize = 16 * limits::mebibyte;
// Bytes in a new set's name, as its folder spells it.
constexpr std::size_t setName = 200;
// Bytes in a description that is saved.
constexpr std::size_t description = 65'536;
// Bytes of text that a pointer can reach.
constexpr std::uint64_t textSize = UINT32_MAX;

}  // namespace relicfs::xpat::bounds
