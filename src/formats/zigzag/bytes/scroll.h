// Reads and writes scrolls, and parses the spans by which cells show parts of them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "relicfs/store/blob.h"

namespace relicfs::zigzag {

// What the name of a scroll's file starts with.
constexpr std::string_view scrollPrefix = "STRSCR_";

// Whether a scroll of that name can have a file.
constexpr bool canNameScroll(std::string_view key) {
  return key.find_first_of(std::string_view("/\0", 2)) == std::string_view::npos;
}

// A stretch of a scroll, in UTF-16 units. Both ends are included, so an empty one ends before it starts.
struct Span {
  std::string scroll;
  std::int64_t first = 0;
  std::int64_t last = 0;

  bool operator==(const Span&) const = default;
};

// None unless the text has the form `text.4:text.8`.
std::optional<Span> parseSpan(std::string_view text);
std::string showSpan(const Span& span);

// A file of text that only ever grows, in either layout. It is decoded on first use.
class Scroll {
 public:
  // Throws Damaged if the file is over the limit.
  explicit Scroll(BlobPtr file);

  // The length in UTF-16 units.
  std::int64_t length() const { return static_cast<std::int64_t>(units().size()); }
  // As much of a span's text as the scroll has.
  std::string text(const Span& span) const;
  const std::string& wholeText() const;

  const Blob& file() const { return *file_; }
  // The file's bytes, made again from its text.
  std::string rewritten() const;
  std::size_t memory() const;

 private:
  bool hasOldLayout() const;
  const std::u16string& units() const;

  BlobPtr file_;
  mutable std::optional<std::u16string> units_;
  mutable std::optional<std::string> wholeText_;
};

// The bytes of a scroll in the newer layout.
std::string makeScroll(std::u16string_view units);

}  // namespace relicfs::zigzag
