#include "relicfs/workspace/inode.h"

#include "relicfs/tree/paths.h"

namespace relicfs {

void Content::assign(std::string bytes) {
  total_ += bytes.size() - bytes_.size();
  bytes_ = std::move(bytes);
}

void Content::resize(std::size_t size) {
  const std::size_t old = bytes_.size();
  bytes_.resize(size);
  if (size < old / 2) bytes_.shrink_to_fit();
  total_ += size - old;
}

void Content::write(std::size_t offset, std::string_view bytes) {
  if (offset + bytes.size() > bytes_.size()) resize(offset + bytes.size());
  bytes.copy(bytes_.data() + offset, bytes.size());
}

std::string Inode::path(const Inode* top) const {
  if (this == top) return {};
  return parent == nullptr ? name : joinPath(parent->path(top), name);
}

}  // namespace relicfs
