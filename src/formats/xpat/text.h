// Holds a database's text without loading it, and converts between its stored bytes and what is shown.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "relicfs/store/save_plan.h"
#include "spans.h"

namespace relicfs::xpat {

// Whether a byte can only stand inside a UTF-8 character.
inline bool continuesCharacter(char byte) { return (static_cast<unsigned char>(byte) & 0xC0) == 0x80; }

// Bytes that take the place of a stretch of the text.
struct Replacement {
  std::uint64_t start = 0;
  std::uint64_t length = 0;
  std::string bytes;
};

// A database's text: stretches of files and of edits, read on demand. It is shown as it is if it is UTF-8,
// and otherwise as ISO 8859-1. Which of the two is found out when first needed, in one pass, and then stays.
class Text {
 public:
  explicit Text(const std::vector<Piece>& pieces);

  std::uint64_t size() const { return parts_.back().start; }
  // The stored bytes from `start` up to `end`.
  std::string read(std::uint64_t start, std::uint64_t end) const;
  std::vector<Piece> pieces() const;
  std::size_t memory() const;

  bool isLatin1() const;
  // Whether `offset` is inside a UTF-8 character.
  bool splitsCharacter(std::uint64_t offset) const;
  // Stored bytes as they are shown.
  std::string show(std::string stored) const;
  // The bytes that store a UTF-8 text. Throws Refused.
  std::string store(std::string text) const;
  // The size of a stretch when it is shown.
  std::uint64_t shownSize(std::uint64_t start, std::uint64_t end) const;
  // Up to `length` bytes of a stretch as it is shown, from `offset` on.
  std::string showPart(std::uint64_t start, std::uint64_t end, std::uint64_t offset,
                       std::size_t length) const;

  // The start and the end of the part of a span that is in the text; nothing unless the span is proper.
  std::pair<std::uint64_t, std::uint64_t> partOf(Span span) const;
  // That part as a region's file shows it.
  std::string showRegion(Span span) const;

  // Makes replacements that ascend without overlap, and returns those that take them back.
  std::vector<Replacement> replace(const std::vector<Replacement>& replacements);

 private:
  // A stretch of a blob, which lasts until the next part starts. The last part is empty.
  struct Part {
    std::uint64_t start = 0;
    // Where it starts in what is shown. It is kept for ISO 8859-1 only.
    std::uint64_t shownStart = 0;
    std::uint64_t offset = 0;
    std::size_t blob = 0;
  };

  // The bytes around the last short read, since a walk reads neighbouring regions in turn.
  struct Window {
    std::size_t blob = 0;
    std::uint64_t offset = 0;
    std::string bytes;
  };

  std::string readBlob(std::size_t blob, std::uint64_t offset, std::size_t length) const;
  std::size_t partAt(std::uint64_t offset) const;
  // Where an offset is in what is shown.
  std::uint64_t shownOffset(std::uint64_t offset) const;
  bool isAllUtf8() const;
  // Cuts `parts`, the last of which only marks their end, into short ones that know their shownStart.
  std::vector<Part> measured(const std::vector<Part>& parts) const;

  std::vector<BlobPtr> blobs_;
  mutable std::vector<Part> parts_;
  mutable std::optional<bool> latin1_;
  mutable Window window_;
  std::size_t addedBytes_ = 0;
};

}  // namespace relicfs::xpat
