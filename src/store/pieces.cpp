#include "pieces.h"

#include <fmt/core.h>

#include <algorithm>

#include "relicfs/store/bytes.h"

namespace relicfs {
namespace {

constexpr std::size_t chunkSize = 256 << 10;

// Reads pieces as one stream, a bounded part at a time.
class PieceReader {
 public:
  explicit PieceReader(const std::vector<Piece>& pieces) : pieces_(pieces) {}

  // Empty at the end.
  std::string next() {
    std::string chunk;
    while (chunk.size() < chunkSize && index_ < pieces_.size()) {
      const Piece& piece = pieces_[index_];
      const std::size_t length =
          inMemory(std::min<std::uint64_t>(chunkSize - chunk.size(), piece.length - done_));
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

Piece makePiece(std::string bytes) {
  const std::uint64_t length = bytes.size();
  return {makeBlob(std::move(bytes)), 0, length};
}

std::string joinPieces(const std::vector<Piece>& pieces) {
  std::string bytes;
  for (const Piece& piece : pieces) bytes += piece.blob->read(piece.offset, inMemory(piece.length));
  return bytes;
}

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
    if (chunk.size() == chunkSize) file.startWriting(offset, chunk.size());
    offset += chunk.size();
  }
}

}  // namespace relicfs
