#include "pointer_file.h"

#include "relicfs/tree/model/error.h"

namespace relicfs::xpat {
namespace {

// The header's words, by their offsets.
enum class Field : std::uint8_t { type = 0, scrambling = 16, compression = 24, check = 28 };

constexpr std::uint32_t orderMark = 0x01020304;
constexpr std::string_view bigMark = "\1\2\3\4";
constexpr std::string_view littleMark = "\4\3\2\1";
constexpr std::uint32_t transferCheck = 0x0A0D0A00;
constexpr std::uint32_t writtenVersion = 50300;

// The order of a file that has a mark.
ByteOrder orderOf(std::string_view start) {
  return start[4] == bigMark[0] ? ByteOrder::big : ByteOrder::little;
}

bool hasMarkAt(std::string_view start, std::size_t at) {
  const std::string_view word = start.substr(std::min(at, start.size()), pointerSize);
  return word == bigMark || word == littleMark;
}

// Type 10 is a line feed, so a transfer that adds carriage returns pushes the mark along.
bool hasPushedMark(std::string_view start) {
  using namespace std::string_view_literals;
  return (start.starts_with("\0\0\0\r\n"sv) || start.starts_with("\r\n\0\0\0"sv)) && hasMarkAt(start, 5);
}

// A header that is whole and was not mangled in transfer.
class Header {
 public:
  explicit Header(const Blob& file) : bytes_(file.read(0, headerSize)) {
    if (hasPushedMark(bytes_)) refuseTransfer();
    if (!hasMarkAt(bytes_, 4)) throw Damaged("bytes 4 to 7 are not the byte order mark of an XPAT file");
    if (bytes_.size() >= 32 && get(Field::check) != transferCheck && get(Field::check) != 0) refuseTransfer();
    if (bytes_.size() < headerSize) {
      throw Damaged("the header has {} of its {} bytes (the file is cut short)", bytes_.size(), headerSize);
    }
  }

  ByteOrder order() const { return orderOf(bytes_); }
  std::uint32_t get(Field field) const {
    return loadNumber(&bytes_[static_cast<std::size_t>(field)], order());
  }

  void requirePlainPointers() const {
    if (get(Field::scrambling) != 0)
      throw Damaged("the flag at byte 16 is set, so the pointers are scrambled by an unknown method");
    if (get(Field::compression) != 0)
      throw Damaged("the flag at byte 24 is set, so the pointers are compressed by an unknown method");
  }

 private:
  [[noreturn]] static void refuseTransfer() {
    throw Damaged(
        "the line ends in the check at byte 28 have changed: the file was damaged by a text-mode transfer");
  }

  std::string bytes_;
};

std::string_view describeType(std::uint32_t type) {
  switch (type) {
    case 0:
      return "a word index (.idx)";
    case 6:
      return "an index of another kind (.xmp)";
    case 7:
      return "an index of another kind (.ffw)";
    case 8:
      return "an index of another kind (.ffc)";
    case 9:
      return "an index of another kind (.ffi)";
    case 10:
      return "a fast region index (.fri)";
    default:
      return "unknown";
  }
}

}  // namespace

Match matchHeader(std::string_view start) {
  if (hasPushedMark(start)) return Match::traces;
  if (!hasMarkAt(start, 4)) return Match::none;
  return loadNumber(start, orderOf(start)) <= UINT8_MAX ? Match::magic : Match::none;
}

Layout readHeader(const Blob& file) {
  const Header header(file);
  const std::uint32_t type = header.get(Field::type);
  const auto is = [type](FileType known) { return type == static_cast<std::uint32_t>(known); };
  if (!is(FileType::regions) && !is(FileType::matchesByText) && !is(FileType::matchesByPosition)) {
    throw Unsupported(
        "XPAT file type {} is {}, not a region file or a match set; mount the database's .dd file", type,
        describeType(type));
  }
  header.requirePlainPointers();
  return {header.order(), !is(FileType::regions)};
}

Layout readNamedHeader(const Blob& file) {
  const Header header(file);
  header.requirePlainPointers();
  return {header.order(), false};
}

std::string makeHeader(FileType type) {
  std::string bytes;
  for (const std::uint32_t word :
       {static_cast<std::uint32_t>(type), orderMark, 1U, 0U, 0U, writtenVersion, 0U, transferCheck}) {
    appendNumber(bytes, word, ByteOrder::little);
  }
  bytes.resize(headerSize);
  return bytes;
}

std::vector<Span> readSpans(const Blob& file, Layout layout, std::uint64_t offset, std::size_t count) {
  constexpr std::size_t atOnce = 32'768;
  const std::size_t size = layout.spanSize();
  std::vector<Span> spans;
  spans.reserve(count);
  for (std::size_t done = 0; done < count; done += atOnce) {
    const std::string bytes =
        file.read(headerSize + offset + done * size, std::min(atOnce, count - done) * size);
    for (std::size_t at = 0; at + size <= bytes.size(); at += size) {
      const std::uint32_t first = loadNumber(&bytes[at], layout.order);
      spans.push_back(layout.matches
                          ? Span{first, 0}
                          : Span::fromPointers(first, loadNumber(&bytes[at + pointerSize], layout.order)));
    }
  }
  return spans;
}

void appendSpan(std::string& bytes, Layout layout, Span span) {
  appendNumber(bytes, span.start, layout.order);
  if (!layout.matches) appendNumber(bytes, span.last(), layout.order);
}

}  // namespace relicfs::xpat
