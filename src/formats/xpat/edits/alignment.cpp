#include "alignment.h"

#include <algorithm>
#include <cstdlib>

namespace relicfs::xpat {
namespace {

// One hunk for two, if they and the text between them amount to a plain insertion or deletion. A diff splits
// one where the words that follow it also occur inside it.
bool mergeHunks(std::string_view before, std::string_view after, const Hunk& left, Hunk& right) {
  const std::string_view old = before.substr(left.oldStart, right.oldEnd() - left.oldStart);
  const std::string_view now = after.substr(left.newStart, right.newEnd() - left.newStart);
  const std::size_t kept = std::min(old.size(), now.size());
  const bool keptLast = old.ends_with(now) || now.ends_with(old);
  if (!keptLast && !old.starts_with(now) && !now.starts_with(old)) return false;
  const std::size_t skipped = keptLast ? 0 : kept;
  right = {left.oldStart + skipped, old.size() - kept, left.newStart + skipped, now.size() - kept};
  return true;
}

Hunks mergedHunks(std::string_view before, std::string_view after) {
  Hunks merged;
  for (Hunk hunk : diffWords(before, after)) {
    while (!merged.empty() && mergeHunks(before, after, merged.back(), hunk)) merged.pop_back();
    if (hunk.oldLength != 0 || hunk.newLength != 0) merged.push_back(hunk);
  }
  return merged;
}

// Chooses among the places where an insertion or deletion could be.
class Placer {
 public:
  Placer(const std::vector<Span>& regions, std::uint64_t origin)
      : origin_(static_cast<std::int64_t>(origin)) {
    for (const Span region : regions) {
      if (!region.isProper()) continue;
      edges_.push_back({region.start, region});
      if (!region.isEmpty()) edges_.push_back({region.end, region});
    }
    std::ranges::sort(edges_, {}, &Edge::at);
  }

  // How far to move a hunk that may move `back` bytes to the left and `forth` to the right.
  std::int64_t bestMove(const Hunk& hunk, std::int64_t back, std::int64_t forth) const {
    constexpr std::size_t mostTried = 64;
    const std::int64_t start = origin_ + static_cast<std::int64_t>(hunk.oldStart);
    const auto length = static_cast<std::int64_t>(hunk.oldLength);
    std::vector<Span> near;
    std::vector<std::int64_t> moves{0};
    for (auto edge = std::ranges::lower_bound(edges_, start - back, {}, &Edge::at);
         edge != edges_.end() && edge->at <= start + length + forth; ++edge) {
      if (edge->at == edge->region.start || edge->region.start < start - back) near.push_back(edge->region);
      for (const std::int64_t move : {edge->at - start, edge->at - start - length}) {
        if (move >= -back && move <= forth) moves.push_back(move);
      }
    }
    std::ranges::sort(moves, {}, [](std::int64_t move) { return std::pair(std::abs(move), move); });
    moves.erase(std::unique(moves.begin(), moves.end()), moves.end());
    moves.resize(std::min(moves.size(), mostTried));
    return std::ranges::min(moves, {}, [&](std::int64_t move) { return harm(near, start + move, length); });
  }

 private:
  struct Edge {
    std::int64_t at;
    Span region;
  };

  // How many regions are changed in part, and how many are deleted.
  static std::pair<std::size_t, std::size_t> harm(const std::vector<Span>& regions, std::int64_t start,
                                                  std::int64_t length) {
    std::pair<std::size_t, std::size_t> counts;
    for (const Span region : regions) {
      if (region.end <= start || region.start >= start + length) continue;
      ++(region.start >= start && region.end <= start + length ? counts.second : counts.first);
    }
    return counts;
  }

  std::int64_t origin_;
  std::vector<Edge> edges_;
};

// How far the stretch of `length` bytes at `start` can move each way, within `room`, with the same text left.
std::pair<std::size_t, std::size_t> slackOf(std::string_view text, std::size_t start, std::size_t length,
                                            std::pair<std::size_t, std::size_t> room) {
  std::size_t back = 0;
  while (back < room.first && text[start - back - 1] == text[start + length - back - 1]) ++back;
  std::size_t forth = 0;
  while (forth < room.second && text[start + forth] == text[start + length + forth]) ++forth;
  return {back, forth};
}

}  // namespace

Hunks alignTexts(std::string_view before, std::string_view after, const std::vector<Span>& regions,
                 std::uint64_t origin) {
  Hunks hunks = mergedHunks(before, after);
  const Placer placer(regions, origin);
  for (std::size_t i = 0; i < hunks.size(); ++i) {
    Hunk& hunk = hunks[i];
    if (hunk.oldLength != 0 && hunk.newLength != 0) continue;
    const std::pair room(hunk.oldStart - (i == 0 ? 0 : hunks[i - 1].oldEnd() + 1),
                         (i + 1 == hunks.size() ? before.size() : hunks[i + 1].oldStart - 1) - hunk.oldEnd());
    const auto [back, forth] = hunk.newLength == 0 ? slackOf(before, hunk.oldStart, hunk.oldLength, room)
                                                   : slackOf(after, hunk.newStart, hunk.newLength, room);
    if (back == 0 && forth == 0) continue;
    const auto move = static_cast<std::ptrdiff_t>(
        placer.bestMove(hunk, static_cast<std::int64_t>(back), static_cast<std::int64_t>(forth)));
    hunk.oldStart += move;
    hunk.newStart += move;
  }
  return hunks;
}

}  // namespace relicfs::xpat
