// Compares two sequences of any length. A long one is cut at landmarks, and the pieces are compared exactly.
#include <algorithm>
#include <array>

#include "relicfs/tree/match/diff.h"
#include "relicfs/tree/match/effort.h"
#include "tokens.h"

namespace relicfs {
namespace matching {
namespace {

// This many tokens of a side are compared exactly.
constexpr std::size_t windowLength = 1024;

// Some of the tokens of both sides, and the places that they were taken from.
class Selection {
 public:
  // Takes the tokens that are at most `skew` times as frequent on one side as on the other.
  Selection(Tokens before, Tokens after, std::uint64_t skew) {
    Numbering kinds;
    std::vector<std::array<std::uint32_t, 2>> counts;
    const std::array sides{before, after};
    for (const std::size_t side : {0, 1}) {
      tokens_[side].reserve(sides[side].size());
      for (const std::uint32_t token : sides[side]) {
        const std::uint32_t kind = tokens_[side].emplace_back(kinds.add(token));
        if (kind == counts.size()) counts.emplace_back();
        ++counts[kind][side];
      }
    }
    for (const std::size_t side : {0, 1}) {
      for (std::uint32_t at = 0; at < sides[side].size(); ++at) {
        const auto [least, most] = std::ranges::minmax(counts[tokens_[side][at]]);
        if (most > skew * least) continue;
        tokens_[side][places_[side].size()] = tokens_[side][at];
        places_[side].push_back(at);
      }
      tokens_[side].resize(places_[side].size());
    }
  }

  Tokens before() const { return tokens_[0]; }
  Tokens after() const { return tokens_[1]; }
  // Makes pairs of selected tokens count in the whole sequences.
  Pairs widened(Pairs pairs) const {
    for (Pair& pair : pairs) pair = {places_[0][pair.old], places_[1][pair.now]};
    return pairs;
  }

 private:
  std::array<std::vector<std::uint32_t>, 2> tokens_;
  std::array<std::vector<std::uint32_t>, 2> places_;
};

Pairs thoseInOrder(const Pairs& pairs) {
  std::vector<std::uint32_t> places;
  places.reserve(pairs.size());
  for (const Pair pair : pairs) places.push_back(pair.now);
  const std::vector<bool> stays = longestAscent(places);
  Pairs chain;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    if (stays[i]) chain.push_back(pairs[i]);
  }
  return chain;
}

// A few landmarks may be just one passage that has moved. They count only if they leave room for nearly all
// the pairs that there could be without them.
bool areCredible(const Pairs& chain, std::size_t runLength, Pair sizes) {
  constexpr std::size_t enough = 4;
  std::size_t apart = 0;
  std::size_t room = 0;
  Pair last{0, 0};
  for (std::size_t end = 0; const Pair pair : chain) {
    room += std::min(pair.old - last.old, pair.now - last.now);
    last = pair;
    if (pair.old < end) continue;
    ++apart;
    end = pair.old + runLength + 32;
  }
  room += std::min(sizes.old - last.old, sizes.now - last.now);
  return apart >= enough || 10 * room >= 9 * std::size_t{std::min(sizes.old, sizes.now)};
}

// Pairs in order that are sure to belong together. The tokens that a replacement has made much rarer or more
// frequent are passed over, since they would spoil every run.
Pairs landmarks(Tokens before, Tokens after) {
  const std::size_t shorter = std::min(before.size(), after.size());
  const Selection steady(before, after, 4 * (std::max(before.size(), after.size()) / shorter));
  const Pair sizes{static_cast<std::uint32_t>(steady.before().size()),
                   static_cast<std::uint32_t>(steady.after().size())};
  const std::uint32_t sampling = shorter > 64 * windowLength ? 16 : 1;
  Pairs best;
  for (const std::size_t length : {1, 4, 16, 64, 256}) {
    Pairs chain = thoseInOrder(uniqueRuns(steady.before(), steady.after(), length, sampling));
    if (chain.size() > best.size() && areCredible(chain, length, sizes)) best = std::move(chain);
    if (best.size() * sampling * 32 >= shorter) break;
  }
  return steady.widened(std::move(best));
}

class LongDiff {
 public:
  LongDiff(Tokens before, Tokens after)
      : before_(before), after_(after), effort_(before.size() + after.size()) {}

  Pairs run() {
    todo_.push_back({0, before_.size(), 0, after_.size()});
    while (!todo_.empty()) {
      Hunk part = todo_.back();
      todo_.pop_back();
      pairEqualHead(part);
      const std::size_t tail = equalTail(part);
      if (tail != 0) todo_.push_back({part.oldEnd() - tail, tail, part.newEnd() - tail, tail});
      part.oldLength -= tail;
      part.newLength -= tail;
      if (part.oldLength == 0 || part.newLength == 0) continue;
      if (isShort(part) || !cutAtLandmarks(part)) compareInWindows(part);
    }
    return std::move(pairs_);
  }

 private:
  static bool isShort(const Hunk& part) {
    return std::uint64_t{part.oldLength} * part.newLength <= windowLength * windowLength &&
           part.oldLength <= 8 * windowLength;
  }

  void pairAndPass(Hunk& part, std::size_t old, std::size_t now) {
    pairs_.push_back({static_cast<std::uint32_t>(old), static_cast<std::uint32_t>(now)});
    part = {old + 1, part.oldEnd() - old - 1, now + 1, part.newEnd() - now - 1};
  }

  void pairEqualHead(Hunk& part) {
    while (part.oldLength != 0 && part.newLength != 0 && before_[part.oldStart] == after_[part.newStart])
      pairAndPass(part, part.oldStart, part.newStart);
  }

  std::size_t equalTail(const Hunk& part) const {
    std::size_t tail = 0;
    while (tail < std::min(part.oldLength, part.newLength) &&
           before_[part.oldEnd() - 1 - tail] == after_[part.newEnd() - 1 - tail])
      ++tail;
    return tail;
  }

  // Queues the pieces, the last one first. Each but the first starts with its landmark.
  bool cutAtLandmarks(Hunk part) {
    effort_.spend(8 * (part.oldLength + part.newLength));
    const Pairs chain = landmarks(before_.subspan(part.oldStart, part.oldLength),
                                  after_.subspan(part.newStart, part.newLength));
    if (chain.empty()) return false;
    for (std::size_t i = chain.size(); i-- > 0;) {
      const auto [old, now] = chain[i];
      todo_.push_back({part.oldStart + old, part.oldLength - old, part.newStart + now, part.newLength - now});
      part.oldLength = old;
      part.newLength = now;
    }
    todo_.push_back(part);
    return true;
  }

  // Without landmarks, nothing but order tells one stretch from another. Only the first half of a window's
  // answer is taken, since the window's end distorts the rest.
  void compareInWindows(Hunk part) {
    while (part.oldLength != 0 && part.newLength != 0) {
      const bool isLast = isShort(part);
      const Hunk window{part.oldStart, isLast ? part.oldLength : std::min(part.oldLength, windowLength),
                        part.newStart, isLast ? part.newLength : std::min(part.newLength, windowLength)};
      for (const Pair pair : longestCommonTokens(before_.subspan(window.oldStart, window.oldLength),
                                                 after_.subspan(window.newStart, window.newLength))) {
        if (!isLast && std::max(pair.old, pair.now) >= windowLength / 2) break;
        pairAndPass(part, window.oldStart + pair.old, window.newStart + pair.now);
      }
      if (isLast) return;
      if (part.oldStart == window.oldStart) skipAhead(part);
      pairEqualHead(part);
    }
  }

  // After a window with nothing in common, the longer side is the one that has something extra.
  static void skipAhead(Hunk& part) {
    const bool isOld = part.oldLength >= part.newLength;
    std::size_t& length = isOld ? part.oldLength : part.newLength;
    const std::size_t step = std::min(length, windowLength / 2);
    (isOld ? part.oldStart : part.newStart) += step;
    length -= step;
  }

  Tokens before_;
  Tokens after_;
  Effort effort_;
  std::vector<Hunk> todo_;
  Pairs pairs_;
};

}  // namespace

Pairs commonTokens(Tokens before, Tokens after) {
  Pairs pairs;
  if (before.size() + after.size() <= windowLength) {
    pairs = LongDiff(before, after).run();
  } else {
    const Selection shared(before, after, UINT32_MAX);
    pairs = shared.widened(LongDiff(shared.before(), shared.after()).run());
  }
  if (before.size() != after.size()) return pairs;
  // Tokens that were replaced where they stand are likelier than as many inserted and deleted.
  Pairs inPlace;
  for (std::uint32_t at = 0; at < before.size(); ++at) {
    if (before[at] == after[at]) inPlace.push_back({at, at});
  }
  return inPlace.size() >= pairs.size() ? inPlace : pairs;
}

}  // namespace matching

Hunks diffTokens(std::span<const std::uint32_t> before, std::span<const std::uint32_t> after) {
  Hunks hunks;
  std::size_t old = 0;
  std::size_t now = 0;
  const auto keep = [&](std::size_t oldAt, std::size_t newAt) {
    if (oldAt != old || newAt != now) hunks.push_back({old, oldAt - old, now, newAt - now});
    old = oldAt + 1;
    now = newAt + 1;
  };
  for (const matching::Pair pair : matching::commonTokens(before, after)) keep(pair.old, pair.now);
  keep(before.size(), after.size());
  return hunks;
}

}  // namespace relicfs
