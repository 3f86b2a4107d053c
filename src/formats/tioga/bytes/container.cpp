#include "container.h"

#include <fmt/core.h>

#include "layout.h"

namespace relicfs::tioga {
namespace {

// Conversion may have put bytes into the trailer's sizes, and after them.
constexpr std::size_t trailerReach = trailerSize + 12;

bool holdsAt(std::string_view bytes, std::size_t at, std::string_view mark) {
  return at <= bytes.size() && bytes.substr(at).starts_with(mark);
}

std::size_t findTrailerMark(std::string_view bytes) {
  constexpr std::string_view markAndNoProperties{"\x85\x97\0\0\0\0", 6};
  return bytes.find(markAndNoProperties, bytes.size() - std::min(bytes.size(), trailerReach));
}

std::string describeBadTrailer(std::string_view bytes, std::size_t trailer) {
  const std::size_t length = bytes.size() - trailer;
  const bool whole = length >= trailerSize;
  if (whole && loadSize(bytes, trailer + 10) != bytes.size()) {
    return fmt::format(
        "the trailer at byte {} declares {} bytes, but the file has {} (damaged by line-end conversion?)",
        trailer, loadSize(bytes, trailer + 10), bytes.size());
  }
  if (whole)
    return fmt::format("the trailer at byte {} leads to no headers (damaged by line-end conversion?)",
                       trailer);
  return fmt::format("the trailer at byte {} has {} of its {} bytes (the file is cut short)", trailer, length,
                     trailerSize);
}

bool leadsToControl(std::string_view bytes, std::size_t header) {
  if (header + headerSize > bytes.size()) return false;
  const std::size_t size = loadSize(bytes, header + 2);
  return holdsAt(bytes, header, commentMark) && size >= headerSize &&
         holdsAt(bytes, header + size, controlMark);
}

}  // namespace

bool hasTrailer(const Blob& file) {
  if (file.size() < trailerSize + 2 * headerSize) return false;
  const std::string trailer = file.read(file.size() - trailerSize, trailerSize);
  return trailer.starts_with(trailerMark) && loadSize(trailer, 10) == file.size();
}

bool hasTrailerMark(const Blob& file) {
  return findTrailerMark(file.read(file.size() - std::min<std::uint64_t>(file.size(), trailerReach),
                                   trailerReach)) != std::string_view::npos;
}

std::optional<Parts> findParts(std::string_view bytes) {
  if (bytes.size() < trailerSize) return std::nullopt;
  const std::size_t trailer = bytes.size() - trailerSize;
  const std::size_t fileProperties = loadSize(bytes, trailer + 2);
  if (!holdsAt(bytes, trailer, trailerMark) || loadSize(bytes, trailer + 10) != bytes.size() ||
      fileProperties > trailer) {
    return std::nullopt;
  }
  const std::size_t end = trailer - fileProperties;
  const std::size_t comments = loadSize(bytes, trailer + 6);
  if (comments + headerSize > end || !holdsAt(bytes, comments, commentMark)) return std::nullopt;
  const std::size_t control = comments + loadSize(bytes, comments + 2);
  if (control < comments + headerSize || control + headerSize > end ||
      !holdsAt(bytes, control, controlMark) || loadSize(bytes, control + 2) != bytes.size() - control) {
    return std::nullopt;
  }
  return Parts{{0, comments}, {comments + headerSize, control}, {control + headerSize, end}};
}

std::string diagnose(std::string_view bytes, bool expected) {
  if (const std::size_t trailer = findTrailerMark(bytes); trailer != std::string_view::npos) {
    return describeBadTrailer(bytes, trailer);
  }
  for (std::size_t zero = bytes.find('\0'); zero != std::string_view::npos;
       zero = bytes.find('\0', zero + 1)) {
    // The comments' header follows the last text's line end, and a byte of padding if that makes it even.
    if (zero != 0 && bytes[zero - 1] != '\n' && bytes[zero - 1] != '\r') continue;
    // Not every writer pads.
    const std::size_t header = leadsToControl(bytes, zero) ? zero : zero + zero % 2;
    const bool cut = header + headerSize > bytes.size();
    if (!holdsAt(bytes, header, commentMark) && header + commentMark.size() <= bytes.size()) continue;
    if (leadsToControl(bytes, header) || (expected && (cut || loadSize(bytes, header + 2) >= headerSize))) {
      return fmt::format(
          "a container's header starts at byte {}, but no trailer follows (the file is cut short)",
          std::min(header, bytes.size()));
    }
  }
  return {};
}

char delimiterOfBareText(std::string_view text) {
  const std::string_view firstLine = text.substr(0, text.find('\n'));
  return firstLine.find('\r') == std::string_view::npos ? '\n' : '\r';
}

}  // namespace relicfs::tioga
