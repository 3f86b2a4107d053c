#include "likeness.h"

#include <algorithm>
#include <cstdint>

namespace relicfs {
namespace {

// The best totals of pairing the first i old texts with the first k new ones, in a band along the diagonal.
class PairingTable {
 public:
  PairingTable(std::span<const Profile> before, std::span<const Profile> after)
      : before_(before),
        after_(after),
        lag_(margin + before.size() - std::min(before.size(), after.size())),
        width_(lag_ + margin + 1 + after.size() - std::min(before.size(), after.size())) {}

  bool affordable() const {
    std::size_t work = 0;
    for (const auto side : {before_, after_}) {
      for (const Profile& profile : side)
        work += (4 + profile.size()) * std::min(width_, before_.size() + after_.size());
    }
    return work < 200'000'000;
  }

  std::vector<Pairing> solve() {
    totals_.assign((before_.size() + 1) * width_, 0);
    for (std::size_t i = 1; i <= before_.size(); ++i) {
      for (std::size_t k = i > lag_ ? i - lag_ : 1; k <= after_.size() && inBand(i, k); ++k) {
        totals_[slot(i, k)] = std::max({total(i - 1, k), total(i, k - 1), total(i - 1, k - 1) + gain(i, k)});
      }
    }
    std::vector<Pairing> pairs;
    for (std::size_t i = before_.size(), k = after_.size(); i != 0 && k != 0;) {
      if (total(i, k) == total(i - 1, k)) {
        --i;
      } else if (total(i, k) == total(i, k - 1)) {
        --k;
      } else {
        --i;
        --k;
        pairs.push_back({i, k, before_[i].likeness(after_[k])});
      }
    }
    std::ranges::reverse(pairs);
    return pairs;
  }

 private:
  static constexpr std::size_t margin = 16;

  bool inBand(std::size_t i, std::size_t k) const { return k + lag_ >= i && k + lag_ - i < width_; }
  std::size_t slot(std::size_t i, std::size_t k) const { return i * width_ + k + lag_ - i; }
  std::int64_t total(std::size_t i, std::size_t k) const { return inBand(i, k) ? totals_[slot(i, k)] : -1; }
  // Any pair is worth a little, since a changed line is likelier than one removed and another added.
  std::int64_t gain(std::size_t i, std::size_t k) const {
    return 100 + static_cast<std::int64_t>(1000 * before_[i - 1].likeness(after_[k - 1]));
  }

  std::span<const Profile> before_;
  std::span<const Profile> after_;
  std::size_t lag_;
  std::size_t width_;
  std::vector<std::int64_t> totals_;
};

}  // namespace

Profile::Profile(std::string_view text) {
  unsigned char previous = ' ';
  for (std::size_t i = 0; i <= text.size(); ++i) {
    const unsigned char c = i == text.size() || text[i] == '\n' ? ' ' : text[i];
    if (c != ' ' || previous != ' ') pairs_.push_back(static_cast<unsigned short>(previous << 8 | c));
    previous = c;
  }
  std::ranges::sort(pairs_);
}

void Profile::join(const Profile& next) {
  const auto middle = pairs_.insert(pairs_.end(), next.pairs_.begin(), next.pairs_.end());
  std::inplace_merge(pairs_.begin(), middle, pairs_.end());
}

double Profile::likeness(const Profile& other) const {
  if (pairs_.empty() && other.pairs_.empty()) return 1;
  std::size_t shared = 0;
  for (auto a = pairs_.begin(), b = other.pairs_.begin(); a != pairs_.end() && b != other.pairs_.end();) {
    const unsigned short least = std::min(*a, *b);
    shared += *a == *b ? 2 : 0;
    if (*a == least) ++a;
    if (*b == least) ++b;
  }
  return static_cast<double>(shared) / static_cast<double>(size() + other.size());
}

std::vector<Pairing> pairByLikeness(std::span<const Profile> before, std::span<const Profile> after) {
  if (PairingTable table(before, after); table.affordable()) return table.solve();
  std::vector<Pairing> pairs;
  pairs.reserve(std::min(before.size(), after.size()));
  for (std::size_t i = 0; i < before.size() && i < after.size(); ++i) {
    pairs.push_back({i, i, before[i].likeness(after[i])});
  }
  return pairs;
}

}  // namespace relicfs
