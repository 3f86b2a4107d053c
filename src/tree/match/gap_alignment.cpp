#include "gap_alignment.h"

#include <algorithm>

#include "likeness.h"

namespace relicfs::matching {
namespace {

class GapAligner {
 public:
  GapAligner(Board& board, const Hunk& gap)
      : effort_(board.effort),
        old_(board.old.lines.subspan(gap.oldStart, gap.oldLength)),
        now_(board.now.lines.subspan(gap.newStart, gap.newLength)),
        looks_(board.effort) {}

  // Looks only at the pairs that lie within `margin` old lines of the straight way through the gap.
  Pairs align(std::size_t margin) {
    const std::uint64_t cells =
        old_.size() + std::uint64_t{now_.size()} * std::min(2 * margin + 1, old_.size());
    effort_.spend(8 * cells);
    std::vector<Step> steps;
    std::vector<std::size_t> rowStarts;
    // The best totals with the new lines so far, by the number of old lines.
    std::vector<std::int64_t> totals(old_.size() + 1);
    for (std::size_t k = 0, reached = 0; k < now_.size(); ++k) {
      const auto [from, to] = bandOf(k, margin);
      for (; reached < to; ++reached) totals[reached + 1] = totals[reached];
      rowStarts.push_back(steps.size());
      looks_.set(now_[k].text);
      std::int64_t corner = totals[from];
      for (std::size_t i = from; i < to; ++i) {
        const std::int64_t paired =
            corner + 100 + static_cast<std::int64_t>(1000 * looks_.with(old_[i].text));
        corner = totals[i + 1];
        totals[i + 1] = std::max({totals[i], corner, paired});
        steps.push_back(totals[i + 1] == totals[i] ? Step::dropOld
                        : totals[i + 1] == corner  ? Step::dropNew
                                                   : Step::pair);
      }
    }
    Pairs pairs;
    for (std::size_t i = old_.size(), k = now_.size(); i != 0 && k != 0;) {
      const auto [from, to] = bandOf(k - 1, margin);
      i = std::min(i, to);
      const Step step = i <= from ? Step::dropNew : steps[rowStarts[k - 1] + i - 1 - from];
      if (step != Step::dropNew) --i;
      if (step != Step::dropOld) --k;
      if (step == Step::pair) pairs.push_back({static_cast<std::uint32_t>(i), static_cast<std::uint32_t>(k)});
    }
    std::ranges::reverse(pairs);
    return pairs;
  }

  // Whether many of a sample of new lines have an old line in the gap that is far more like them than their
  // partners in `pairs`.
  bool missesPartners(const Pairs& pairs) {
    constexpr std::size_t samples = 16;
    std::size_t misses = 0;
    for (std::size_t sample = 0; sample < samples; ++sample) {
      const Pair pair = pairs[(2 * sample + 1) * pairs.size() / (2 * samples)];
      looks_.set(now_[pair.now].text);
      const double needed = std::max(0.6, looks_.with(old_[pair.old].text) + 0.3);
      const auto isBetter = [&](const MatchLine& line) { return looks_.with(line.text) >= needed; };
      if (needed <= 1 && std::ranges::any_of(old_, isBetter)) ++misses;
    }
    return misses >= samples / 4;
  }

 private:
  enum class Step : std::uint8_t { dropOld, dropNew, pair };

  // The old lines that new line `k` is compared with.
  std::pair<std::size_t, std::size_t> bandOf(std::size_t k, std::size_t margin) const {
    const auto onWay = [&](std::uint64_t line) {
      return static_cast<std::size_t>(line * old_.size() / now_.size());
    };
    return {onWay(k) - std::min(onWay(k), margin), std::min(onWay(k + 1) + margin + 1, old_.size())};
  }

  Effort& effort_;
  std::span<const MatchLine> old_;
  std::span<const MatchLine> now_;
  Likeness looks_;
};

}  // namespace

Pairs alignGap(Board& board, const Hunk& gap) {
  constexpr std::size_t alwaysWhole = 32;
  constexpr std::size_t narrow = 4;
  Pairs pairs{{0, 0}};
  if (gap.oldLength != 1 || gap.newLength != 1) {
    GapAligner aligner(board, gap);
    const auto [shorter, longer] = std::minmax(gap.oldLength, gap.newLength);
    pairs = aligner.align(shorter <= alwaysWhole ? longer : narrow);
    if (shorter > alwaysWhole && aligner.missesPartners(pairs))
      pairs = aligner.align(longer - shorter + alwaysWhole);
  }
  for (Pair& pair : pairs) {
    pair.old += static_cast<std::uint32_t>(gap.oldStart);
    pair.now += static_cast<std::uint32_t>(gap.newStart);
  }
  return pairs;
}

}  // namespace relicfs::matching
