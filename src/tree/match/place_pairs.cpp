// Pairs the lines that content could not, where a new one stands in an old one's place.
#include <algorithm>
#include <optional>

#include "gap_alignment.h"
#include "likeness.h"
#include "steps.h"
#include "vocabulary.h"

namespace relicfs::matching {
namespace {

class PlacePairer {
 public:
  explicit PlacePairer(Board& board) : board_(board), gaps_(board.gaps()) {}

  void run() {
    Pairs closed;
    Pairs others;
    Pairs loose;
    for (const Gap& gap : gaps_) {
      if (gap.oldLength != 0) guess(gap, gap.isLoose ? loose : gap.isClosed ? closed : others);
    }
    countLoneRuns();
    // A writer who has inserted and deleted in a few places would still expect a rewritten line to be kept.
    constexpr std::size_t few = 3;
    accept(closed, std::min(insertions_, deletions_) <= few);
    accept(others, false);
    for (const Pair pair : loose) {
      if (areAlike(pair)) board_.pair(pair.old, pair.now);
    }
  }

 private:
  const Vocabulary& vocabulary(Grain grain) {
    std::optional<Vocabulary>& made = grain == Grain::words ? words_ : syllables_;
    if (made) return *made;
    std::vector<bool> wanted(board_.texts.size());
    for (const Gap& gap : gaps_) {
      if (gap.oldLength == 0) continue;
      for (std::size_t i = gap.oldStart; i < gap.oldEnd(); ++i) wanted[board_.old.texts[i]] = true;
      for (std::size_t k = gap.newStart; k < gap.newEnd(); ++k) wanted[board_.now.texts[k]] = true;
    }
    return made.emplace(board_, wanted, grain);
  }

  std::vector<std::uint32_t> gistsOf(const Side& side, std::size_t start, std::size_t length) {
    std::vector<std::uint32_t> gists;
    for (const std::uint32_t text : Tokens(side.texts).subspan(start, length))
      gists.push_back(static_cast<std::uint32_t>(vocabulary(Grain::words).gistOf(text) >> 33));
    return gists;
  }

  // A long gap is first cut where the lines have the same gist, if most have. That follows a text whose
  // lines have all lost the word that told them apart.
  void guess(const Gap& gap, Pairs& guesses) {
    constexpr std::size_t leastToCut = 32;
    Pairs cuts;
    if (const std::size_t shorter = std::min(gap.oldLength, gap.newLength); shorter >= leastToCut) {
      const auto old = gistsOf(board_.old, gap.oldStart, gap.oldLength);
      cuts = commonTokens(old, gistsOf(board_.now, gap.newStart, gap.newLength));
      // A gist that is the same as the one before it says nothing about the place.
      std::erase_if(cuts, [&](Pair cut) {
        return old[cut.old] == 0 || (cut.old != 0 && old[cut.old - 1] == old[cut.old]);
      });
      if (4 * cuts.size() < shorter) cuts.clear();
    }
    std::size_t old = gap.oldStart;
    std::size_t now = gap.newStart;
    const auto alignUpTo = [&](std::size_t oldEnd, std::size_t newEnd) {
      if (oldEnd != old && newEnd != now)
        std::ranges::copy(alignGap(board_, {old, oldEnd - old, now, newEnd - now}),
                          std::back_inserter(guesses));
      old = oldEnd;
      now = newEnd;
    };
    for (const Pair cut : cuts) {
      alignUpTo(gap.oldStart + cut.old, gap.newStart + cut.now);
      alignUpTo(old + 1, now + 1);
    }
    alignUpTo(gap.oldEnd(), gap.newEnd());
  }

  // Counts the runs of open lines that have none opposite.
  void countLoneRuns() {
    const Side& old = board_.old;
    for (std::size_t i = 0; i < old.size(); ++i)
      deletions_ += old.isOpen(i) && (i == 0 || !old.isOpen(i - 1)) ? 1 : 0;
    for (const Gap& gap : gaps_) {
      insertions_ += gap.oldLength == 0 ? 1 : 0;
      deletions_ -= gap.oldLength == 0 ? 0 : 1;
    }
  }

  bool areAlike(Pair pair) {
    Likeness looks(board_.effort);
    looks.set(board_.now.lines[pair.now].text);
    if (looks.with(board_.old.lines[pair.old].text) < 0.4) return false;
    WordComparer words(vocabulary(Grain::syllables), board_.effort);
    words.set(board_.now.texts[pair.now]);
    return words.with(board_.old.texts[pair.old]).ofLighter >= 0.4;
  }

  // A line that is nothing like the one whose place it has may be that line rewritten, or an insertion that
  // has met a deletion. It is taken as rewritten if there are far more such lines than chance would give.
  void accept(const Pairs& guesses, bool acceptsAll) {
    const double byChance =
        static_cast<double>(insertions_) * static_cast<double>(deletions_) / board_.old.size();
    Pairs unlike;
    for (const Pair pair : guesses) {
      if (acceptsAll || byChance == 0 || areAlike(pair)) {
        board_.pair(pair.old, pair.now);
      } else {
        unlike.push_back(pair);
      }
    }
    if (static_cast<double>(unlike.size()) <= 20 * byChance + 2 * std::min(1.0, 100 * byChance)) return;
    for (const Pair pair : unlike) board_.pair(pair.old, pair.now);
  }

  Board& board_;
  const std::vector<Gap> gaps_;
  std::size_t insertions_ = 0;
  std::size_t deletions_ = 0;
  // Made on first use.
  std::optional<Vocabulary> words_;
  std::optional<Vocabulary> syllables_;
};

}  // namespace

void pairByPlace(Board& board) {
  if (!board.isDone()) PlacePairer(board).run();
}

}  // namespace relicfs::matching
