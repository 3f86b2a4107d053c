// Measures how alike two lines are, so that a changed line of an outline can be paired with its old form.
#pragma once

#include <cstddef>
#include <span>
#include <string_view>
#include <vector>

namespace relicfs {

// What is needed of a text to say how like another it is.
class Profile {
 public:
  explicit Profile(std::string_view text);

  // Adds a text that follows.
  void join(const Profile& next);
  // From 0 to 1: the share of pairs of neighbouring characters that the two have in common.
  double likeness(const Profile& other) const;
  std::size_t size() const { return pairs_.size(); }

 private:
  std::vector<unsigned short> pairs_;
};

// One old text and the new one that it most likely became.
struct Pairing {
  std::size_t old;
  std::size_t now;
  double likeness;
};

// Pairs two runs of texts without crossing, so that the likenesses add up to the most. It pairs as many as
// it can where nothing speaks against that; runs too long to compare are paired from the start.
std::vector<Pairing> pairByLikeness(std::span<const Profile> before, std::span<const Profile> after);

}  // namespace relicfs
