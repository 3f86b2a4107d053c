// Stores the byte ranges of regions so that an edit of the text can move millions of them at little cost.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <vector>

namespace relicfs::xpat {

// The bytes of a region, from `start` up to but without `end`. XPAT stores the last byte instead, and all
// ones where it lost a region's end, so here such a region ends at 0. A match is a span of that sort too.
struct Span {
  std::uint32_t start = 0;
  std::uint32_t end = 0;

  static Span fromPointers(std::uint32_t first, std::uint32_t last) { return {first, last + 1}; }
  std::uint32_t last() const { return end - 1; }

  bool isUnclosed() const { return end == 0; }
  bool isEmpty() const { return end == start && !isUnclosed(); }
  bool isReversed() const { return end < start && !isUnclosed(); }
  // Whether it stands for a stretch of text, perhaps an empty one.
  bool isProper() const { return end >= start && !isUnclosed(); }
  bool contains(Span other) const { return start <= other.start && other.end <= end; }

  // The least and the greatest of its pointers that move with the text.
  std::uint32_t low() const { return isReversed() ? end : start; }
  std::uint32_t high() const { return std::max(start, end); }

  auto operator<=>(const Span&) const = default;
};

inline Span spanOf(std::uint64_t start, std::uint64_t end) {
  return {static_cast<std::uint32_t>(start), static_cast<std::uint32_t>(end)};
}

// A region's place in a Spans.
using Slot = std::uint32_t;

enum class Life : std::uint8_t {
  live,
  removed,  // it may come back, so it still moves with the text
  gone,     // its text was deleted, or it moved to another slot
};

// The spans of one set. They are kept in blocks that move as one, so that an edit of the text looks only at
// the regions near it.
class Spans {
 public:
  explicit Spans(std::vector<Span> spans = {});

  std::size_t size() const { return stored_.size(); }
  std::size_t liveCount() const { return live_; }
  Span at(Slot slot) const {
    const std::uint32_t shift = blocks_[slot / blockLength].shift;
    return {stored_[slot].start + shift, states_[slot].unclosed ? 0 : stored_[slot].end + shift};
  }
  Life life(Slot slot) const { return states_[slot].life; }
  bool isLive(Slot slot) const { return life(slot) == Life::live; }

  Slot add(Span span);
  void set(Slot slot, Span span);
  void setLife(Slot slot, Life life);

  // Gives each span that is not gone and touches the bytes from `low` to `high`, or their edges.
  void forEachNear(std::uint64_t low, std::uint64_t high, const std::function<void(Slot, Span)>& visit) const;
  // Moves the spans that lie wholly after `limit`. Returns whether there may have been any.
  bool shiftAfter(std::uint64_t limit, std::int64_t distance);
  // No pointer is greater than this.
  std::uint64_t reach() const;
  // The decimal digits in the live spans' first bytes, and in their last bytes if those are wanted.
  std::uint64_t digits(bool withLast) const;
  std::size_t memory() const;

 private:
  static constexpr std::size_t blockLength = 256;

  struct State {
    Life life = Life::live;
    bool unclosed = false;
  };

  struct Block {
    // No pointer lies outside these.
    std::int64_t low = INT64_MAX;
    std::int64_t high = -1;
    // What is still to be added to each pointer, modulo 2^32.
    std::uint32_t shift = 0;
    std::uint16_t live = 0;
    bool hasUnclosed = false;
  };

  static Slot firstOf(std::size_t block) { return static_cast<Slot>(block * blockLength); }
  Slot endOf(std::size_t block) const { return std::min(firstOf(block + 1), static_cast<Slot>(size())); }

  std::vector<Span> stored_;
  std::vector<State> states_;
  std::vector<Block> blocks_;
  std::size_t live_ = 0;
};

// How deep the spans nest, each inside a larger one that comes before it.
std::size_t nestingOf(const std::vector<Span>& spans);

}  // namespace relicfs::xpat
