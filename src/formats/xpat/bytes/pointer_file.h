// Reads and writes region files and exported match sets, which are a header and then 32-bit offsets into the
// text.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "../spans.h"
#include "relicfs/store/blob.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/format.h"

namespace relicfs::xpat {

constexpr std::size_t headerSize = 512;
constexpr std::size_t pointerSize = 4;

enum class FileType : std::uint8_t { regions = 1, matchesByText = 3, matchesByPosition = 4 };

// How a file spells its spans.
struct Layout {
  ByteOrder order = ByteOrder::little;
  // Whether a span is a single pointer rather than a pair.
  bool matches = false;

  std::size_t spanSize() const { return matches ? pointerSize : 2 * pointerSize; }
};

// Whether a file that starts like this has XPAT's header, whatever its type, or what is left of one.
Match matchHeader(std::string_view start);

// Reads the header of a file that stands alone. Throws Damaged.
Layout readHeader(const Blob& file);
// Reads the header of a file that a dictionary names. As in XPAT, it holds regions whatever its type says.
Layout readNamedHeader(const Blob& file);
std::string makeHeader(FileType type);

// `count` spans from `offset` bytes after the header; the caller has checked that they are there.
std::vector<Span> readSpans(const Blob& file, Layout layout, std::uint64_t offset, std::size_t count);
void appendSpan(std::string& bytes, Layout layout, Span span);

}  // namespace relicfs::xpat
