#include "relicfs/store/blob.h"

#include "relicfs/store/save_plan.h"

namespace relicfs {
namespace {

class OwnedBlob final : public Blob {
 public:
  OwnedBlob(std::string bytes, Time modified) : bytes_(std::move(bytes)), modified_(modified) {}

  std::uint64_t size() const override { return bytes_.size(); }
  Time modified() const override { return modified_; }
  std::string read(std::uint64_t offset, std::size_t length) const override {
    return offset < bytes_.size() ? bytes_.substr(offset, length) : std::string();
  }
  std::string_view bytes() const override { return bytes_; }

 private:
  std::string bytes_;
  Time modified_;
};

}  // namespace

BlobPtr makeBlob(std::string bytes, Time modified) {
  return std::make_shared<OwnedBlob>(std::move(bytes), modified);
}

Piece makePiece(std::string bytes) {
  const std::uint64_t length = bytes.size();
  return {makeBlob(std::move(bytes)), 0, length};
}

void complete(SavePlan& plan) {
  for (FileChange& change : plan) {
    if (change.deferred) change.content = {makePiece(change.deferred())};
    change.deferred = nullptr;
  }
}

std::string joinPieces(const std::vector<Piece>& pieces) {
  std::string bytes;
  for (const Piece& piece : pieces) bytes += piece.blob->read(piece.offset, piece.length);
  return bytes;
}

}  // namespace relicfs
