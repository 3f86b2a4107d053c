// Decides which old line each line of a saved outline is, whether it was kept, moved, changed, split or
// joined.
#include <algorithm>
#include <unordered_map>

#include "likeness.h"
#include "relicfs/tree/text/outline.h"

namespace relicfs {
namespace {

using Items = std::span<const OutlineItem>;

class OutlineMatcher {
 public:
  OutlineMatcher(Items before, Items after)
      : before_(before), after_(after), origins_(after.size()), taken_(before.size()) {}

  OutlineMatch run() {
    matchUniqueTexts();
    matchNeighbours();
    const std::vector<Pairing> guesses = pairGaps();
    accept(guesses, 0.6);
    matchMovedTexts();
    accept(guesses, 0.3);
    matchMovedAndChanged();
    accept(guesses, 0);
    std::vector<OutlineMatch::Rewrite> rewrites = findRewrites();
    return {std::move(origins_), std::move(rewrites)};
  }

 private:
  using Origins = std::vector<std::optional<std::size_t>>;

  bool match(std::optional<std::size_t> old, std::size_t now) {
    if (!old || taken_[*old] || origins_[now]) return false;
    taken_[*old] = true;
    origins_[now] = old;
    return true;
  }

  void matchUniqueTexts() {
    struct Uses {
      std::size_t old = 0, now = 0, place = 0;
    };
    std::unordered_map<std::string_view, Uses> uses;
    for (std::size_t i = 0; i < before_.size(); ++i) {
      Uses& use = uses[before_[i].text];
      ++use.old;
      use.place = i;
    }
    for (const OutlineItem& item : after_) ++uses[item.text].now;
    for (std::size_t k = 0; k < after_.size(); ++k) {
      const Uses& use = uses[after_[k].text];
      // An empty line says too little to be followed across the text.
      if (use.old == 1 && use.now == 1 && !after_[k].text.empty()) match(use.place, k);
    }
  }

  // For each open line, the old one that stands as far from the nearest matched line, looking in one
  // direction, if all lines on the way are equal and were indented alike.
  Origins claims(std::ptrdiff_t step) const {
    Origins result(after_.size());
    std::ptrdiff_t old = step > 0 ? 0 : std::ssize(before_) - 1;
    std::size_t shift = 0;
    for (std::ptrdiff_t k = step > 0 ? 0 : std::ssize(after_) - 1; k >= 0 && k < std::ssize(after_);
         k += step) {
      if (origins_[k]) {
        shift = after_[k].level - before_[*origins_[k]].level;
        old = static_cast<std::ptrdiff_t>(*origins_[k]) + step;
      } else if (old >= 0 && old < std::ssize(before_) && !taken_[old] &&
                 before_[old].text == after_[k].text &&
                 (after_[k].floating || after_[k].level == before_[old].level ||
                  after_[k].level - before_[old].level == shift)) {
        result[k] = old;
        old += step;
      } else {
        old = -1;
      }
    }
    return result;
  }

  void matchNeighbours() {
    const Origins down = claims(1);
    const Origins up = claims(-1);
    for (std::size_t k = 0; k < after_.size(); ++k) {
      if (down[k] == up[k]) match(down[k], k);
    }
    for (std::size_t k = 0; k < after_.size(); ++k) {
      if (!down[k] || !up[k]) match(down[k] ? down[k] : up[k], k);
    }
    for (std::size_t k = 0; k < after_.size(); ++k) {
      if (!match(down[k], k)) match(up[k], k);
    }
  }

  // The open old lines that stood where the open new lines from `first` to before `end` stand.
  std::pair<std::size_t, std::size_t> gapFor(std::size_t first, std::size_t end,
                                             const std::vector<bool>& used) const {
    std::size_t from = first == 0 ? 0 : *origins_[first - 1] + 1;
    std::size_t to = from;
    while (to < used.size() && !used[to]) ++to;
    if (from != to) return {from, to};
    from = to = end == after_.size() ? before_.size() : *origins_[end];
    while (from > 0 && !used[from - 1]) --from;
    return {from, to};
  }

  static std::vector<Profile> profiles(Items items, std::size_t from, std::size_t to) {
    std::vector<Profile> result;
    result.reserve(to - from);
    for (std::size_t i = from; i < to; ++i) result.emplace_back(items[i].text);
    return result;
  }

  std::vector<Pairing> pairGaps() const {
    std::vector<Pairing> guesses;
    std::vector<bool> used = taken_;
    for (std::size_t first = 0, end = 0; first < after_.size(); first = ++end) {
      while (end < after_.size() && !origins_[end]) ++end;
      if (first == end) continue;
      const auto [from, to] = gapFor(first, end, used);
      for (const Pairing& pair : pairByLikeness(profiles(before_, from, to), profiles(after_, first, end))) {
        guesses.push_back({from + pair.old, first + pair.now, pair.likeness});
        used[from + pair.old] = true;
      }
    }
    return guesses;
  }

  void accept(const std::vector<Pairing>& guesses, double least) {
    for (const Pairing& guess : guesses) {
      if (guess.likeness >= least) match(guess.old, guess.now);
    }
  }

  void matchMovedTexts() {
    std::unordered_map<std::string_view, std::vector<std::size_t>> open;
    for (std::size_t i = before_.size(); i-- > 0;) {
      if (!taken_[i]) open[before_[i].text].push_back(i);
    }
    for (std::size_t k = 0; k < after_.size(); ++k) {
      const auto candidates = open.find(after_[k].text);
      if (candidates == open.end() || candidates->second.empty()) continue;
      if (match(candidates->second.back(), k)) candidates->second.pop_back();
    }
  }

  // Compares each open line with each, so only while they are few.
  void matchMovedAndChanged() {
    constexpr std::size_t mostPairs = 10'000;
    std::vector<std::pair<std::size_t, Profile>> open;
    const auto lines = static_cast<std::size_t>(std::ranges::count(origins_, std::optional<std::size_t>()));
    if (lines == 0 ||
        lines * static_cast<std::size_t>(std::count(taken_.begin(), taken_.end(), false)) > mostPairs)
      return;
    for (std::size_t i = 0; i < before_.size(); ++i) {
      if (!taken_[i]) open.emplace_back(i, Profile(before_[i].text));
    }
    for (std::size_t k = 0; k < after_.size() && !open.empty(); ++k) {
      if (origins_[k]) continue;
      const Profile profile(after_[k].text);
      const auto likeness = [&](const auto& old) {
        return taken_[old.first] ? 0 : old.second.likeness(profile);
      };
      const auto best = std::ranges::max_element(open, {}, likeness);
      if (likeness(*best) >= 0.8) match(best->first, k);
    }
  }

  // Widens the run of `count` items at `start` over open neighbours, while they make it more like `other`.
  template <typename IsOpen>
  static void widen(Items items, std::size_t& start, std::size_t& count, Profile& run, const Profile& other,
                    const IsOpen& isOpen) {
    constexpr std::size_t mostPieces = 200;
    const auto joins = [&](std::size_t index) {
      if (count == mostPieces || index >= items.size() || !isOpen(index)) return false;
      Profile wider = run;
      wider.join(Profile(items[index].text));
      if (wider.likeness(other) <= run.likeness(other)) return false;
      run = std::move(wider);
      ++count;
      return true;
    };
    while (joins(start + count)) continue;
    while (joins(start - 1)) --start;
  }

  // A changed line, with the neighbours that it was split into or joined with.
  OutlineMatch::Rewrite rewriteAround(std::size_t now, std::size_t firstOpen) const {
    const OutlineMatch::Rewrite single{*origins_[now], 1, now, 1};
    OutlineMatch::Rewrite wide = single;
    Profile oldRun(before_[single.oldStart].text);
    Profile newRun(after_[now].text);
    widen(after_, wide.newStart, wide.newCount, newRun, oldRun,
          [&](std::size_t k) { return k >= firstOpen && !origins_[k]; });
    widen(before_, wide.oldStart, wide.oldCount, oldRun, newRun, [&](std::size_t i) { return !taken_[i]; });
    return oldRun.likeness(newRun) >= 0.75 ? wide : single;
  }

  std::vector<OutlineMatch::Rewrite> findRewrites() {
    std::vector<OutlineMatch::Rewrite> rewrites;
    for (std::size_t k = 0, firstOpen = 0; k < after_.size(); k = std::max(k + 1, firstOpen)) {
      if (!origins_[k] || before_[*origins_[k]].text == after_[k].text) continue;
      const OutlineMatch::Rewrite& rewrite = rewrites.emplace_back(rewriteAround(k, firstOpen));
      origins_[k].reset();
      origins_[rewrite.newStart] = rewrite.oldStart;
      for (std::size_t i = 0; i < rewrite.oldCount; ++i) taken_[rewrite.oldStart + i] = true;
      firstOpen = rewrite.newStart + rewrite.newCount;
    }
    return rewrites;
  }

  Items before_;
  Items after_;
  Origins origins_;
  std::vector<bool> taken_;
};

void settleFloatingLines(const Outline& before, Outline& after, const OutlineMatch& match) {
  const auto& origins = match.origins;
  for (std::size_t k = 1; k < after.size(); ++k) {
    if (!after[k].floating || !origins[k]) continue;
    const std::size_t level = before[*origins[k]].level;
    const bool sameNeighbour = origins[k - 1] && *origins[k - 1] + 1 == *origins[k];
    if (sameNeighbour && level > after[k].level && level <= after[k - 1].level + 1) after[k].level = level;
  }
}

// How many lines at the head and at the tail are certainly untouched. The last few that are equal are left to
// the matcher, since a block that was moved may start or end like the one whose place it took.
std::pair<std::size_t, std::size_t> untouchedEnds(const Outline& before, const Outline& after) {
  constexpr std::size_t margin = 32;
  const auto isSame = [](const OutlineItem& old, const OutlineItem& now) {
    return old.text == now.text && (old.level == now.level || now.floating);
  };
  const std::size_t shorter = std::min(before.size(), after.size());
  std::size_t head = 0;
  while (head < shorter && isSame(before[head], after[head])) ++head;
  std::size_t tail = 0;
  while (head + tail < shorter && isSame(before[before.size() - 1 - tail], after[after.size() - 1 - tail]))
    ++tail;
  return {head - std::min(head, margin), tail - std::min(tail, margin)};
}

}  // namespace

OutlineMatch matchOutlines(const Outline& before, Outline& after) {
  const auto [head, tail] = untouchedEnds(before, after);
  OutlineMatch middle = OutlineMatcher(Items(before).subspan(head, before.size() - head - tail),
                                       Items(after).subspan(head, after.size() - head - tail))
                            .run();
  OutlineMatch match{{}, std::move(middle.rewrites)};
  match.origins.reserve(after.size());
  for (std::size_t i = 0; i < head; ++i) match.origins.emplace_back(i);
  for (const auto& origin : middle.origins)
    match.origins.push_back(origin ? std::optional(head + *origin) : origin);
  for (std::size_t i = before.size() - tail; i < before.size(); ++i) match.origins.emplace_back(i);
  for (OutlineMatch::Rewrite& rewrite : match.rewrites) {
    rewrite.oldStart += head;
    rewrite.newStart += head;
  }
  settleFloatingLines(before, after, match);
  return match;
}

}  // namespace relicfs
