// Bytes that are read on demand and never change, from a file or from memory.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "relicfs/store/clock.h"

namespace relicfs {

// The bytes that a file held when it was opened. Our own saves never change them. Safe to read from any
// thread. A read throws std::system_error if another program has cut the file short.
class Blob {
 public:
  virtual ~Blob() = default;

  virtual std::uint64_t size() const = 0;
  virtual Time modified() const = 0;
  // Up to `length` bytes, read on demand.
  virtual std::string read(std::uint64_t offset, std::size_t length) const = 0;
  // All the bytes, loaded on the first call and valid as long as the blob.
  virtual std::string_view bytes() const = 0;
  // Copies the bytes somewhere else and closes the file, which may then be overwritten or replaced.
  virtual void detach() const {}
};

using BlobPtr = std::shared_ptr<const Blob>;

// A blob that owns `bytes`.
BlobPtr makeBlob(std::string bytes, Time modified = {});

}  // namespace relicfs
