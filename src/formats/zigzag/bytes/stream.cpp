#include "stream.h"

#include <array>
#include <limits>

#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/error.h"

namespace relicfs::zigzag {
namespace {

constexpr char runMark = 't';

void appendString(std::string& bytes, std::string_view string) {
  appendNumber(bytes, static_cast<std::uint16_t>(string.size()));
  bytes += string;
}

}  // namespace

std::string streamHeader(StreamKind kind) {
  std::string header(streamMagic);
  for (const std::int32_t field : {0, static_cast<std::int32_t>(kind), 0}) appendNumber(header, field);
  return header;
}

void appendRecord(std::string& records, const Record& record) {
  const bool isCut = record.tag == Tag::cutPositive || record.tag == Tag::cutNegative;
  if (isCut) records += 'd';
  records += static_cast<char>(record.tag);
  appendString(records, record.cell);
  if (!isCut) appendString(records, record.value);
}

std::string makeRun(std::int32_t stamp, std::string_view records) {
  constexpr std::size_t longestRun = std::numeric_limits<std::int32_t>::max();
  if (records.size() > longestRun) throw Refused("the limit for one save is {} bytes in a file", longestRun);
  std::string run(1, runMark);
  appendNumber(run, stamp);
  appendNumber(run, static_cast<std::int32_t>(records.size()));
  return run += records;
}

StreamReader::StreamReader(const Blob& blob, StreamKind kind, std::uint64_t end)
    : blob_(blob), kind_(kind), end_(end) {}

std::optional<Run> StreamReader::nextRun() {
  if ((nextRun_ == 0 && !passHeader()) || nextRun_ == end_) return std::nullopt;
  const std::uint64_t left = end_ - nextRun_;
  const std::string_view header = view(nextRun_, inMemory(std::min<std::uint64_t>(left, runHeaderSize)));
  if (header[0] != runMark) {
    tear_ = fmt::format("no run starts at byte {}, and {} bytes remain", nextRun_, left);
  } else if (left < runHeaderSize) {
    tear_ = fmt::format("the run at byte {} ends inside its header (the file is cut short)", nextRun_);
  } else if (const std::int32_t length = loadNumber<std::int32_t>(&header[5]);
             length < 0 || static_cast<std::uint64_t>(length) > left - runHeaderSize) {
    tear_ = fmt::format("the run at byte {} declares {} bytes, but {} remain (the file is cut short)",
                        nextRun_, length, left - runHeaderSize);
  } else {
    const Run run{loadNumber<std::int32_t>(&header[1]), static_cast<std::uint32_t>(length),
                  nextRun_ + runHeaderSize};
    nextRun_ = run.offset + run.length;
    return run;
  }
  return std::nullopt;
}

bool StreamReader::passHeader() {
  const std::string header = blob_.read(0, streamHeaderSize);
  if (!streamHeader(kind_).starts_with(header)) {
    throw Damaged("its first {} bytes are not the header of a GZZ0 {} stream of version 0", streamHeaderSize,
                  kind_ == StreamKind::content ? "content" : "dimension");
  }
  if (header.size() < streamHeaderSize) {
    tear_ = fmt::format("it ends at byte {}, inside its header (the file is cut short)", header.size());
    return false;
  }
  nextRun_ = streamHeaderSize;
  return true;
}

std::string_view StreamReader::view(std::uint64_t offset, std::size_t length) {
  constexpr std::size_t bufferSize = 2 * longestRecord;
  if (kind_ == StreamKind::content) return blob_.bytes().substr(inMemory(offset));
  if (offset < bufferStart_ || offset + length > bufferStart_ + buffer_.size()) {
    buffer_ = blob_.read(offset, inMemory(std::min<std::uint64_t>(bufferSize, end_ - offset)));
    bufferStart_ = offset;
  }
  return std::string_view(buffer_).substr(inMemory(offset - bufferStart_));
}

void StreamReader::refuseRecord(std::uint64_t offset, std::string_view fault) {
  throw Damaged("the record at byte {} {}", offset, fault);
}

}  // namespace relicfs::zigzag
