#include "relicfs/store/blob.h"

#include "relicfs/store/bytes.h"

namespace relicfs {
namespace {

class OwnedBlob final : public Blob {
 public:
  OwnedBlob(std::string bytes, Time modified) : bytes_(std::move(bytes)), modified_(modified) {}

  std::uint64_t size() const override { return bytes_.size(); }
  Time modified() const override { return modified_; }
  std::string read(std::uint64_t offset, std::size_t length) const override {
    return std::string(clip(bytes_, offset, length));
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

}  // namespace relicfs
