#include "pieces.h"

#include <fcntl.h>
#include <fmt/core.h>

#include <algorithm>
#include <boost/crc.hpp>

namespace relicfs {
namespace {

// Reads pieces as one stream, a bounded part at a time.
class PieceReader {
 public:
  explicit PieceReader(const std::vector<Piece>& pieces) : pieces_(pieces) {}

  // Empty at the end.
  std::string next() {
    constexpr std::size_t chunkSize = 256 << 10;
    std::string chunk;
    while (chunk.size() < chunkSize && index_ < pieces_.size()) {
      const Piece& piece = pieces_[index_];
      const std::size_t length = std::min<std::uint64_t>(chunkSize - chunk.size(), piece.length - done_);
      std::string part = piece.blob->read(piece.offset + done_, length);
      chunk.empty() ? chunk = std::move(part) : chunk += part;
      done_ += length;
      if (done_ != piece.length) continue;
      ++index_;
      done_ = 0;
    }
    return chunk;
  }

 private:
  const std::vector<Piece>& pieces_;
  std::size_t index_ = 0;
  std::uint64_t done_ = 0;
};

}  // namespace

std::vector<Piece> piecesOf(const BlobPtr& blob) {
  if (!blob) return {};
  return {{blob, 0, blob->size()}};
}

std::uint64_t lengthOf(const std::vector<Piece>& pieces) {
  std::uint64_t length = 0;
  for (const Piece& piece : pieces) length += piece.length;
  return length;
}

bool sameBytes(const std::vector<Piece>& a, const std::vector<Piece>& b) {
  if (lengthOf(a) != lengthOf(b)) return false;
  for (PieceReader first(a), second(b);;) {
    const std::string chunk = first.next();
    if (chunk != second.next()) return false;
    if (chunk.empty()) return true;
  }
}

void writePieces(Disk& disk, const Descriptor& file, std::uint64_t offset, const std::vector<Piece>& pieces) {
  PieceReader reader(pieces);
  for (std::string chunk = reader.next(); !chunk.empty(); chunk = reader.next()) {
    disk.write(file, offset, chunk);
    offset += chunk.size();
  }
}

std::string sidePath(const std::string& path, std::string_view suffix) {
  constexpr std::size_t longestName = 200;
  std::string name = baseName(path);
  if (name.size() > longestName) name = checksum(name);
  return childPath(parentPath(path), fmt::format(".{}{}", name, suffix));
}

std::string stagedPath(const std::string& path, const std::string& journalPath) {
  if (sidePath(path, journalSuffix) == journalPath) return sidePath(path, stagedSuffix);
  return sidePath(path, fmt::format(".{}{}", checksum(baseName(journalPath)), stagedSuffix));
}

std::string checksum(std::string_view bytes) {
  boost::crc_32_type crc;
  crc.process_bytes(bytes.data(), bytes.size());
  return fmt::format("{:08x}", crc.checksum());
}

void stage(Disk& disk, const std::string& path, const FileChange& change, const Descriptor& model,
           mode_t mode) {
  disk.remove(path);
  try {
    const Descriptor file = disk.open(path, O_WRONLY | O_CREAT | O_EXCL, model ? S_IRUSR | S_IWUSR : mode);
    writePieces(disk, file, 0, change.content);
    if (model) disk.copyIdentity(model, file);
    if (change.modified) disk.setModified(file, *change.modified);
    disk.sync(file);
  } catch (...) {
    tidyUp([&] { disk.remove(path); });
    throw;
  }
}

bool tidyUp(const std::function<void()>& cleanUp) {
  try {
    cleanUp();
    return true;
  } catch (const std::runtime_error&) {
    return false;
  }
}

}  // namespace relicfs
