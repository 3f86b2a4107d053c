#include "envelope.h"

#include <algorithm>

#include "checksum.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::aqua {
namespace {

constexpr std::size_t magicSize = 15;

bool hasMagic(std::string_view start) {
  return start.starts_with("AqUa SimpleData") || start.starts_with("AqUa SimpleDaTa");
}

[[noreturn]] void refuseConverted(std::string_view how) {
  throw Damaged(
      "the file was damaged by a line-end conversion ({}), as in a text-mode transfer; copy it again as "
      "binary",
      how);
}

bool isHeaderText(std::string_view text) {
  const auto within = [](char low, char high) { return [=](char c) { return c >= low && c <= high; }; };
  return text[magicSize] == '\n' && std::ranges::all_of(text.substr(magicSize + 1, 3), within('0', '9')) &&
         text[optionsOffset - 1] == '\n' &&
         std::ranges::all_of(text.substr(optionsOffset, 3), within(' ', '~')) &&
         text[optionsOffset + 3] == '\n';
}

// Whether the root's closing brace stands where it would in a whole file.
bool endsLikeAStream(std::string_view file) {
  const std::size_t after = 1 + (hasCrc(file) ? crcSize : 0);
  return file[file.size() - after] == '}' || file[file.size() - after - md5Size] == '}';
}

// Whether the only thing wrong is that the CRC held a CRLF, and holds an LF now.
bool crcLostItsReturn(std::string_view file) {
  const std::size_t length = declaredLength(file);
  if (!hasCrc(file) || file.size() != length + crcSize - 1) return false;
  std::string crc;
  appendNumber(crc, mpegCrcOf(file.substr(0, length)));
  const std::size_t pair = crc.find("\r\n");
  return pair != std::string::npos && file.substr(length) == crc.erase(pair, 1);
}

}  // namespace

Match matchHeader(std::string_view start) {
  if (!hasMagic(start)) return Match::none;
  if (start.size() == magicSize || start[magicSize] == '\r') return Match::traces;
  return start[magicSize] == '\n' ? Match::magic : Match::none;
}

void checkHeader(std::string_view start, Ref offset) {
  if (!hasMagic(start)) throw Damaged("there is no \"AqUa SimpleData\" at byte {}", offset);
  if (start.substr(magicSize).starts_with("\r\n")) refuseConverted("LF became CRLF");
  if (start.substr(magicSize).starts_with('\r')) refuseConverted("LF became CR");
  if (start.size() <= headerSize)
    throw Damaged("the stream at byte {} ends with its header or in it (the file is cut short)", offset);
  if (!isHeaderText(start)) {
    throw Damaged("the header at byte {} has no version and options, but {}", offset,
                  excerpt(start.substr(magicSize, 9)));
  }
  if (start[headerSize] == '{') return;
  if (start[headerSize - 1] == '{' &&
      start.substr(usualHeader.size(), 3).find('\n') != std::string_view::npos) {
    refuseConverted("CRLF became LF");
  }
  throw Damaged("the root at byte {} is not a dictionary, but starts with {}", offset + headerSize,
                excerpt(start.substr(headerSize, 1)));
}

// The version is no safe guide, so the bytes after the root's id decide.
Layout layoutOf(std::string_view stream) {
  const std::string_view counts = stream.substr(std::min<std::size_t>(headerSize + 5, stream.size()), 5);
  if (counts.starts_with('I')) return Layout::cel;
  return counts.size() == 5 && counts[4] == '\0' ? Layout::published : Layout::pairs;
}

bool hasCrc(std::string_view stream) { return stream[optionsOffset] == 'c'; }

std::uint32_t declaredLength(std::string_view stream) { return loadNumber(&stream[usualHeader.size()]); }

std::uint64_t declaredSize(std::string_view stream) {
  return declaredLength(stream) + (hasCrc(stream) ? crcSize : 0);
}

void checkCrc(std::string_view stream, Ref offset) {
  if (!hasCrc(stream)) return;
  const std::size_t length = declaredLength(stream);
  const std::uint32_t stored = loadNumber(&stream[length]);
  const std::uint32_t computed = mpegCrcOf(stream.substr(0, length));
  if (stored == computed) return;
  throw Damaged(
      "the CRC checksum at byte {} is {:08X}, but the bytes before it give {:08X} (the file is damaged)",
      offset + length, stored, computed);
}

// The header has no CRLF, so that conversion leaves it whole. It takes one byte before some of the LFs, which
// throws the tokens out of step, and leaves the end of the file in place.
void refuseShortFile(std::string_view file, bool readsToItsEnd) {
  const std::uint64_t missing = declaredSize(file) - file.size();
  const auto lineEnds = static_cast<std::uint64_t>(std::ranges::count(file.substr(headerSize), '\n'));
  if (crcLostItsReturn(file) || (!readsToItsEnd && missing <= lineEnds && endsLikeAStream(file))) {
    refuseConverted("CRLF became LF");
  }
  throw Damaged("the header declares {} bytes, but there are {} (the file is cut short)", declaredSize(file),
                file.size());
}

}  // namespace relicfs::aqua
