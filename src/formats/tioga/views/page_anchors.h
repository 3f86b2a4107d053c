// Gives each node the anchor that it has in its page: its positions, as in `13.2.1`.
#pragma once

#include <string>
#include <vector>

namespace relicfs::tioga {

class Anchors {
 public:
  // Goes on to the next node, which is at that depth, from 1.
  void advance(std::size_t depth) {
    places_.resize(depth, {0, anchor_.size()});
    auto& [position, start] = places_.back();
    anchor_.resize(start);
    if (depth > 1) anchor_ += '.';
    anchor_ += std::to_string(++position);
  }

  const std::string& now() const { return anchor_; }

 private:
  std::string anchor_;
  // For each position its number, and where it starts in the anchor.
  std::vector<std::pair<std::size_t, std::size_t>> places_;
};

}  // namespace relicfs::tioga
