// Finds which new text each text that has gone was changed into, by content alone.
#include <algorithm>
#include <numeric>

#include "likeness.h"
#include "steps.h"
#include "text_index.h"

namespace relicfs::matching {
namespace {

// An old text that a new one may have been made from.
struct Kinship {
  std::uint32_t old;
  std::uint32_t now;
  float rank;
  // Whether there is no need to look for a better one.
  bool isConvincing;
};

// The rare words decide. Lines made from one pattern look alike, but are not kin if each has a word of its
// own.
bool areKin(const Overlap& overlap, double likeness) {
  if (overlap.ofBoth >= 0.6) return true;
  const bool sharesOwnWord = overlap.shared >= 1;
  if (overlap.ofLighter >= 0.6) return sharesOwnWord || likeness >= 0.5;
  return sharesOwnWord && overlap.ofLighter >= 0.25 && likeness >= 0.6;
}

class FamilyFinder {
 public:
  explicit FamilyFinder(Board& board)
      : board_(board), families_(board.texts.size()), ranks_(board.texts.size()) {
    std::iota(families_.begin(), families_.end(), 0);
    std::vector<std::int32_t> balances(board.texts.size());
    for (const Side* side : {&board.old, &board.now}) {
      for (std::size_t line = 0; line < side->size(); ++line) {
        if (side->isOpen(line)) balances[side->texts[line]] += side == &board.old ? 1 : -1;
      }
    }
    for (const std::int32_t balance : balances) {
      spare_.push_back(std::abs(balance));
      isGone_.push_back(balance > 0);
    }
  }

  Families run() {
    if (listTexts()) searchByWords();
    if (listTexts()) searchBySyllables();
    for (std::uint32_t text = 0; text < families_.size(); ++text) families_[text] = headOf(text);
    return std::move(families_);
  }

 private:
  // Lists the texts that have lines to spare. False if one side has none.
  bool listTexts() {
    gone_.clear();
    come_.clear();
    for (std::uint32_t text = 0; text < spare_.size(); ++text) {
      if (spare_[text] != 0) (isGone_[text] ? gone_ : come_).push_back(text);
    }
    return !gone_.empty() && !come_.empty();
  }

  Vocabulary vocabularyOf(Grain grain) const {
    return {board_, std::vector<bool>(spare_.begin(), spare_.end()), grain};
  }

  void search(const Vocabulary& vocabulary, Clue clue, std::vector<Kinship>& found) {
    TextIndex index(vocabulary, clue, gone_, come_);
    WordComparer words(vocabulary, board_.effort);
    Likeness looks(board_.effort);
    for (std::size_t place = 0; place < come_.size(); ++place) {
      const Tokens candidates = index.candidatesFor(place);
      if (candidates.empty()) continue;
      const std::uint32_t now = come_[place];
      words.set(now);
      looks.set(board_.texts[now].bytes);
      for (const std::uint32_t old : candidates) {
        // The pieces of a long line are found from their places, when it has been split.
        if (vocabulary.wordsOf(old).size() > 64 * (vocabulary.wordsOf(now).size() + 1)) continue;
        const Overlap overlap = words.with(old);
        if (overlap.ofLighter < 0.25) continue;
        const double likeness = looks.with(board_.texts[old].bytes);
        if (!areKin(overlap, likeness)) continue;
        found.push_back({old, now, static_cast<float>(overlap.inOrder + likeness / 2),
                         overlap.ofLighter >= 0.9 && (overlap.ofBoth >= 0.6 || likeness >= 0.6)});
      }
    }
  }

  void searchByWords() {
    const Vocabulary vocabulary = vocabularyOf(Grain::words);
    std::vector<Kinship> found;
    // A word is rare once most of the texts that have it are settled, so words get a second turn.
    for (const Clue clue : {Clue::wordOrGist, Clue::allButOneWord, Clue::twoWords, Clue::fourWords,
                            Clue::eightWords, Clue::wordOrGist}) {
      search(vocabulary, clue, found);
      settle(found, true);
      if (!listTexts()) return;
    }
    settle(found, false);
  }

  // Parts of words are weak evidence. They count where they explain most of what is left, as they do after a
  // replacement inside words.
  void searchBySyllables() {
    std::vector<Kinship> found;
    search(vocabularyOf(Grain::syllables), Clue::wordOrGist, found);
    std::size_t explained = 0;
    for (std::size_t i = 0; i < found.size(); ++i)
      explained += i == 0 || found[i].now != found[i - 1].now ? 1 : 0;
    if (2 * explained >= std::min(gone_.size(), come_.size())) settle(found, false);
  }

  // Joins texts, the most alike first, while both have lines to spare. Texts that are equally alike all join,
  // so that place decides between their lines. A doubtful kinship waits, and so do the lesser ones of its
  // texts.
  void settle(std::vector<Kinship>& found, bool onlyConvincing) {
    std::ranges::stable_sort(found, std::greater(), &Kinship::rank);
    std::vector<bool> waits(spare_.size());
    std::size_t kept = 0;
    for (const Kinship kin : found) {
      const auto isFree = [&](std::uint32_t text) { return spare_[text] != 0 || ranks_[text] == kin.rank; };
      if (!isFree(kin.old) || !isFree(kin.now)) continue;
      if (onlyConvincing && (!kin.isConvincing || waits[kin.old] || waits[kin.now])) {
        waits[kin.old] = waits[kin.now] = true;
        found[kept++] = kin;
        continue;
      }
      const std::uint32_t lines = std::min(spare_[kin.old], spare_[kin.now]);
      for (const std::uint32_t text : {kin.old, kin.now}) {
        spare_[text] -= lines;
        ranks_[text] = kin.rank;
      }
      families_[headOf(kin.now)] = headOf(kin.old);
    }
    found.resize(kept);
  }

  std::uint32_t headOf(std::uint32_t text) {
    while (families_[text] != text) text = families_[text] = families_[families_[text]];
    return text;
  }

  Board& board_;
  // Each text points to another of its family, and the family's head to itself.
  Families families_;
  // By text: how many more lines it has on one side than on the other that no kinship explains yet, and the
  // rank of its last kinship.
  std::vector<std::uint32_t> spare_;
  std::vector<float> ranks_;
  // By text, whether that side is the old one.
  std::vector<bool> isGone_;
  std::vector<std::uint32_t> gone_;
  std::vector<std::uint32_t> come_;
};

}  // namespace

Families findFamilies(Board& board) { return FamilyFinder(board).run(); }

}  // namespace relicfs::matching
