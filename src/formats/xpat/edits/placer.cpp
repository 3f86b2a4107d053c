#include "placer.h"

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

// How many regions are changed in part, and how many are deleted.
std::pair<std::size_t, std::size_t> harm(const std::vector<Span>& regions, std::int64_t start,
                                         std::int64_t length) {
  std::pair<std::size_t, std::size_t> counts;
  for (const Span region : regions) {
    if (region.end <= start || region.start >= start + length) continue;
    ++(region.start >= start && region.end <= start + length ? counts.second : counts.first);
  }
  return counts;
}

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

Placer::Placer(const std::vector<Span>& regions) {
  for (const Span region : regions) {
    edges_.push_back({region.start, region});
    if (region.isProper() && !region.isEmpty()) edges_.push_back({region.end, region});
  }
  std::ranges::sort(edges_, {}, &Edge::at);
}

bool Placer::hasEdge(std::uint64_t from, std::uint64_t to) const {
  const auto edge = std::ranges::lower_bound(edges_, from, {}, &Edge::at);
  return edge != edges_.end() && edge->at <= to;
}

std::vector<std::uint32_t> Placer::depthsAt(const std::vector<std::uint32_t>& offsets,
                                            std::uint64_t origin) const {
  std::vector<std::uint32_t> depths;
  depths.reserve(offsets.size());
  std::uint32_t depth = 0;
  auto edge = edges_.begin();
  for (const std::uint32_t offset : offsets) {
    for (; edge != edges_.end() && edge->at < origin + offset; ++edge) {
      if (edge->region.start < edge->region.end) depth += edge->at == edge->region.start ? 1 : -1;
    }
    std::uint32_t ending = 0;
    for (auto next = edge; next != edges_.end() && next->at == origin + offset; ++next)
      ending += next->region.start < next->at ? 1 : 0;
    depths.push_back(depth - ending);
  }
  return depths;
}

std::int64_t Placer::bestMove(std::int64_t start, std::int64_t length, std::int64_t back,
                              std::int64_t forth) const {
  // Where there are more places, the text repeats so that they are all alike.
  constexpr std::size_t mostTried = 64;
  std::vector<Span> near;
  std::vector<std::int64_t> moves{0};
  for (auto edge = std::ranges::lower_bound(edges_, start - back, {}, &Edge::at);
       edge != edges_.end() && edge->at <= start + length + forth; ++edge) {
    if (!edge->region.isProper()) continue;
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

Hunks Placer::place(std::string_view before, std::string_view after, const Hunks& found,
                    std::uint64_t origin) const {
  Hunks hunks;
  for (Hunk hunk : found) {
    while (!hunks.empty() && mergeHunks(before, after, hunks.back(), hunk)) hunks.pop_back();
    if (hunk.oldLength != 0 || hunk.newLength != 0) hunks.push_back(hunk);
  }
  for (std::size_t i = 0; i < hunks.size(); ++i) {
    Hunk& hunk = hunks[i];
    if (hunk.oldLength != 0 && hunk.newLength != 0) continue;
    const std::size_t first = i == 0 ? 0 : std::min(hunks[i - 1].oldEnd() + 1, hunk.oldStart);
    const std::size_t last =
        i + 1 == hunks.size() ? before.size() : std::max(hunks[i + 1].oldStart, hunk.oldEnd() + 1) - 1;
    const std::pair room(hunk.oldStart - first, last - hunk.oldEnd());
    const auto [back, forth] = hunk.newLength == 0 ? slackOf(before, hunk.oldStart, hunk.oldLength, room)
                                                   : slackOf(after, hunk.newStart, hunk.newLength, room);
    if (back == 0 && forth == 0) continue;
    const auto move = static_cast<std::ptrdiff_t>(
        bestMove(static_cast<std::int64_t>(origin + hunk.oldStart), static_cast<std::int64_t>(hunk.oldLength),
                 static_cast<std::int64_t>(back), static_cast<std::int64_t>(forth)));
    hunk.oldStart += move;
    hunk.newStart += move;
  }
  return hunks;
}

}  // namespace relicfs::xpat
