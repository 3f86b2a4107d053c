// Finds the lines at the head and the tail of a text that a save has left alone, at the cost of a comparison.
#pragma once

#include <string_view>

namespace relicfs {

// The bytes of whole lines that two texts start with alike, and end with. They never overlap.
struct EqualEnds {
  std::size_t head = 0;
  std::size_t tail = 0;

  // What lies between them in either text.
  std::string_view middleOf(std::string_view text) const {
    return text.substr(head, text.size() - head - tail);
  }
};

EqualEnds equalEnds(std::string_view before, std::string_view after);

}  // namespace relicfs
