// Sets the limits that hold for every format. The manual states each of them.
#pragma once

#include <cstddef>

namespace relicfs::limits {

constexpr std::size_t mebibyte = std::size_t{1} << 20;

// Levels of folders below a document's top.
constexpr std::size_t depth = 500;
// Bytes in a file's name.
constexpr std::size_t nameLength = 255;
// Bytes in one file that is being written.
constexpr std::size_t draftSize = 128 * mebibyte;
// Lines in a text that one save takes apart.
constexpr std::size_t lines = 4'000'000;
// Bytes of removed text that a document remembers, so that it gets its hidden state back when it is pasted.
// The last few saves may have removed more.
constexpr std::size_t rememberedSize = mebibyte;
constexpr std::size_t rememberedSaves = 16;
// Bytes in all drafts and scratch files of a mount.
constexpr std::size_t scratchSize = 384 * mebibyte;
// Scratch files in a mount.
constexpr std::size_t scratchCount = 100'000;

}  // namespace relicfs::limits
