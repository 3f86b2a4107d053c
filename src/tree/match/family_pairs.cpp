// Pairs the lines of each family: first those that are the only ones of their kind, and then the others by
// their neighbours and their order.
#include <algorithm>
#include <utility>

#include "steps.h"

namespace relicfs::matching {
namespace {

// A new line's claim to an old one, because the lines on the way from a pair are of the same families.
struct Claim {
  std::uint32_t old = none;
  // The weakest bond on that way.
  std::uint32_t strength = 0;
};

class FamilyPairer {
 public:
  FamilyPairer(Board& board, const Families& families) : board_(board), old_(board.old), now_(board.now) {
    for (const std::uint32_t text : old_.texts) oldKinds_.push_back(families[text]);
    for (const std::uint32_t text : now_.texts) newKinds_.push_back(families[text]);
  }

  void run() {
    pairUnique(old_.texts, now_.texts, 1);
    pairUnique(oldKinds_, newKinds_, 1);
    pairNeighbours();
    pairInGaps(Care::notInRuns);
    pairNeighbours();
    pairInGaps(Care::ifMostFit);
    for (const std::size_t length : {16, 4, 2}) {
      if (pairUnique(oldKinds_, newKinds_, length)) pairNeighbours();
    }
    pairInGaps(Care::all);
    pairRest(old_.texts, now_.texts);
    pairRest(oldKinds_, newKinds_);
  }

 private:
  enum class Care : std::uint8_t {
    // As `ifMostFit`, and a line beside its like is left to its neighbours.
    notInRuns,
    // A gap is left alone if its lines seem to have been reordered.
    ifMostFit,
    all
  };

  static std::vector<std::uint32_t> openOnly(const Side& side, Tokens kinds) {
    std::vector<std::uint32_t> open(kinds.begin(), kinds.end());
    for (std::size_t line = 0; line < open.size(); ++line) {
      if (!side.isOpen(line)) open[line] = none;
    }
    return open;
  }

  bool pairUnique(Tokens oldKinds, Tokens newKinds, std::size_t length) {
    if (board_.isDone()) return false;
    const Pairs runs = uniqueRuns(openOnly(old_, oldKinds), openOnly(now_, newKinds), length);
    for (const auto [old, now] : runs) {
      // An empty line says too little to be followed across the text.
      if (length == 1 && now_.lines[now].text.empty()) continue;
      for (std::size_t i = 0; i < length; ++i) board_.pair(old + i, now + i);
    }
    return !runs.empty();
  }

  // The claims that come from above, or with a `step` of -1 from below.
  std::vector<Claim> claims(std::ptrdiff_t step) const {
    std::vector<Claim> result(now_.size());
    std::ptrdiff_t old = step > 0 ? 0 : std::ssize(old_.lines) - 1;
    std::uint32_t shift = 0;
    std::uint32_t strength = 0;
    for (std::ptrdiff_t k = step > 0 ? 0 : std::ssize(now_.lines) - 1; k >= 0 && k < std::ssize(now_.lines);
         k += step) {
      const MatchLine& line = now_.lines[k];
      if (!now_.isOpen(k)) {
        old = now_.partners[k];
        shift = line.level - old_.lines[old].level;
        strength = UINT32_MAX;
        old += step;
      } else if (old >= 0 && old < std::ssize(old_.lines) && old_.isOpen(old) &&
                 oldKinds_[old] == newKinds_[k] &&
                 (line.floating || line.level == old_.lines[old].level ||
                  line.level - old_.lines[old].level == shift)) {
        if (strength != 0) strength = std::min(strength, old_.lines[step > 0 ? old : old + 1].bond);
        result[k] = {static_cast<std::uint32_t>(old), strength};
        old += step;
      } else {
        old = -1;
      }
    }
    return result;
  }

  // Claims that agree come first, then the stronger ones, then those without a rival.
  void pairNeighbours() {
    if (board_.isDone()) return;
    const std::vector<Claim> down = claims(1);
    const std::vector<Claim> up = claims(-1);
    std::vector<std::pair<Claim, std::uint32_t>> queue;
    for (std::uint32_t k = 0; k < now_.size(); ++k) {
      if (down[k].old == up[k].old) {
        if (down[k].old != none) board_.pair(down[k].old, k);
      } else if (down[k].old == none || up[k].old == none) {
        queue.emplace_back(down[k].old == none ? up[k] : down[k], k);
      }
    }
    for (std::uint32_t k = 0; k < now_.size(); ++k) {
      if (down[k].old == up[k].old || down[k].old == none || up[k].old == none) continue;
      queue.emplace_back(down[k], k);
      queue.emplace_back(up[k], k);
    }
    std::ranges::stable_sort(queue, std::greater(), [](const auto& entry) { return entry.first.strength; });
    for (const auto& [claim, k] : queue) board_.pair(claim.old, k);
  }

  // How many pairs there could be, in any order.
  static std::size_t pairable(Tokens old, Tokens now) {
    Numbering kinds;
    std::vector<std::uint32_t> counts(old.size());
    for (const std::uint32_t kind : old) ++counts[kinds.add(kind)];
    return static_cast<std::size_t>(std::ranges::count_if(now, [&](std::uint32_t kind) {
      const std::uint32_t number = kinds.find(kind);
      if (number == none || counts[number] == 0) return false;
      --counts[number];
      return true;
    }));
  }

  static bool isInRun(Tokens kinds, std::size_t at) {
    return (at != 0 && kinds[at - 1] == kinds[at]) || (at + 1 < kinds.size() && kinds[at + 1] == kinds[at]);
  }

  void pairInGaps(Care care) {
    if (board_.isDone()) return;
    for (const Gap& gap : board_.gaps()) {
      if (gap.oldLength == 0 || (!gap.isClosed && care != Care::all)) continue;
      const Tokens old = Tokens(oldKinds_).subspan(gap.oldStart, gap.oldLength);
      const Tokens now = Tokens(newKinds_).subspan(gap.newStart, gap.newLength);
      const Pairs pairs = commonTokens(old, now);
      if (pairs.empty() || (care != Care::all && 4 * pairs.size() < 3 * pairable(old, now))) continue;
      for (const auto [i, k] : pairs) {
        if (care != Care::notInRuns || !(isInRun(old, i) || isInRun(now, k)))
          board_.pair(gap.oldStart + i, gap.newStart + k);
      }
    }
  }

  // Pairs the first open old line of each kind with the first new one, and so on.
  void pairRest(Tokens oldKinds, Tokens newKinds) {
    if (board_.isDone()) return;
    std::vector<std::uint32_t> first(board_.texts.size(), none);
    std::vector<std::uint32_t> next(old_.size(), none);
    for (std::uint32_t i = old_.size(); i-- > 0;) {
      if (old_.isOpen(i)) next[i] = std::exchange(first[oldKinds[i]], i);
    }
    for (std::uint32_t k = 0; k < now_.size(); ++k) {
      std::uint32_t& old = first[newKinds[k]];
      if (!now_.isOpen(k) || old == none) continue;
      board_.pair(std::exchange(old, next[old]), k);
      board_.isLoose[k] = true;
    }
  }

  Board& board_;
  const Side& old_;
  const Side& now_;
  // By line, its family.
  std::vector<std::uint32_t> oldKinds_;
  std::vector<std::uint32_t> newKinds_;
};

}  // namespace

void pairFamilies(Board& board, const Families& families) { FamilyPairer(board, families).run(); }

}  // namespace relicfs::matching
