// Keeps a short text for each of up to millions of nodes, in little more memory than the texts take.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "relicfs/tree/model/changes.h"

namespace relicfs {

class HeldTexts {
 public:
  // It stands for a node, or for a node under one name. Only this hash is kept; if two had the same, one
  // would get the other's label.
  using Key = std::uint64_t;
  static Key keyOf(NodeId node, std::string_view name = {});

  bool empty() const { return count_ == 0; }
  // Valid until the next hold().
  std::optional<std::string_view> find(Key key) const;
  // `text` has no NUL.
  void hold(Key key, std::string_view text);
  std::size_t memory() const { return places_.capacity() * sizeof(Place) + texts_.capacity(); }

 private:
  struct Place {
    // No key is 0.
    Key key = 0;
    std::size_t start = 0;
  };

  // Where a key is, or would go.
  std::size_t placeOf(Key key) const;

  // As many as a power of two, and never full.
  std::vector<Place> places_;
  std::size_t count_ = 0;
  // Each ends in a NUL.
  std::string texts_;
};

}  // namespace relicfs
