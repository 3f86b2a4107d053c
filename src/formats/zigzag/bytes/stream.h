// Reads and writes the bytes of a GZZ0 stream, which is a header and then one run of records for each save.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "relicfs/store/blob.h"
#include "relicfs/store/bytes.h"

namespace relicfs::zigzag {

enum class StreamKind : std::uint8_t { dimension = 42, content = 43 };

constexpr std::string_view streamMagic = "GZZ0";
constexpr std::size_t streamHeaderSize = 16;
constexpr std::size_t runHeaderSize = 9;

// The keys of CONTENT that are not cells.
constexpr std::string_view nextFreeKey = "nextfreeid";
constexpr std::string_view saveTimeKey = "savetime";
inline bool isBookkeeping(std::string_view key) {
  return key == nextFreeKey || key == saveTimeKey || key == "spaceid";
}

// Where the records of one run lie in their stream.
struct Run {
  std::int32_t stamp = 0;
  std::uint32_t length = 0;
  std::uint64_t offset = 0;
};

enum class Tag : char { connect = 'c', cutPositive = '+', cutNegative = '-', text = 's', span = 'S' };

// A record with its strings as they are stored.
struct Record {
  Tag tag = Tag::text;
  std::string_view cell;
  // The positive neighbour, the text or the span.
  std::string_view value;
};

std::string streamHeader(StreamKind kind);
// Adds a record whose strings are short enough.
void appendRecord(std::string& records, const Record& record);
// A run of these records. Throws Refused if they are too many for one.
std::string makeRun(std::int32_t stamp, std::string_view records);

// Reads the record that `bytes` starts with, without judging its tag. Returns its length, or 0 if it is cut.
inline std::size_t parseRecord(std::string_view bytes, Record& record) {
  const bool isCut = bytes[0] == 'd';
  std::size_t at = isCut ? 2 : 1;
  const auto takeString = [&](std::string_view& string) {
    if (bytes.size() < at + 2) return false;
    const std::size_t length = loadNumber<std::uint16_t>(bytes.data() + at);
    string = {bytes.data() + at + 2, std::min(length, bytes.size() - at - 2)};
    at += 2 + length;
    return at <= bytes.size();
  };
  record.value = {};
  if (!takeString(record.cell) || (!isCut && !takeString(record.value))) return 0;
  record.tag = static_cast<Tag>(bytes[isCut ? 1 : 0]);
  return at;
}

// Reads a stream. A dimension's passes through a small buffer; CONTENT is loaded whole, since texts stay
// there.
class StreamReader {
 public:
  // It reads no further than `end`.
  StreamReader(const Blob& blob, StreamKind kind, std::uint64_t end);
  StreamReader(const Blob& blob, StreamKind kind) : StreamReader(blob, kind, blob.size()) {}

  // The next whole run, from the first on. Throws Damaged if the stream's header is wrong.
  std::optional<Run> nextRun();
  // Why nextRun() stopped before the stream's end; empty if it did not.
  const std::string& tear() const { return tear_; }

  // Calls visit(record, offset) for each record of a run. Throws Damaged. The strings are not checked.
  template <typename Visit>
  void forEachRecord(const Run& run, Visit visit) {
    Record record;
    for (std::uint64_t at = run.offset, end = at + run.length; at < end;) {
      std::string_view bytes =
          view(at, inMemory(std::min<std::uint64_t>(end - at, longestRecord))).substr(0, inMemory(end - at));
      // A record that the buffer cuts off comes first in the next one.
      for (const std::uint64_t first = at; !bytes.empty();) {
        if (!isKnownTag(bytes) && (at == first || bytes.size() > 1)) refuseRecord(at, "has an unknown tag");
        const std::size_t length = parseRecord(bytes, record);
        if (length == 0 && at == first) refuseRecord(at, "goes past the end of its run");
        if (length == 0) break;
        visit(record, at);
        bytes.remove_prefix(length);
        at += length;
      }
    }
  }

 private:
  static constexpr std::size_t longestRecord = 1 + 2 * (2 + 0xFFFF);

  bool isKnownTag(std::string_view bytes) const {
    if (kind_ == StreamKind::content) return bytes[0] == 's' || bytes[0] == 'S';
    return bytes[0] == 'c' || bytes.starts_with("d+") || bytes.starts_with("d-");
  }

  // The bytes from `offset` on: at least `length`, which the stream has.
  std::string_view view(std::uint64_t offset, std::size_t length);
  bool passHeader();
  [[noreturn]] static void refuseRecord(std::uint64_t offset, std::string_view fault);

  const Blob& blob_;
  StreamKind kind_;
  std::uint64_t end_;
  std::uint64_t nextRun_ = 0;
  std::string buffer_;
  std::uint64_t bufferStart_ = 0;
  std::string tear_;
};

}  // namespace relicfs::zigzag
