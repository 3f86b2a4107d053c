// Checks the bytes of a registry, and notes where each object is in them.
#pragma once

#include "model.h"

namespace relicfs::golded {

struct ReadObject {
  ObjectView object;
  // How many children follow.
  std::uint32_t children;
  // The offset after it.
  std::size_t end;
};

// The object at `offset`. Throws Damaged.
ReadObject readObject(std::string_view bytes, std::size_t offset);

// Throws Damaged.
Model read(const BlobPtr& source);

}  // namespace relicfs::golded
