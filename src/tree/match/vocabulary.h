// Takes texts apart into words, and weighs each word by how well it singles out a line.
#pragma once

#include "bag.h"
#include "board.h"

namespace relicfs::matching {

enum class Grain : std::uint8_t {
  // A word is a run of letters and digits, or a run of signs.
  words,
  // A word is a number, or four letters in a row, so that it survives a change to the letters beside it.
  syllables
};

class Vocabulary {
 public:
  // Only the `wanted` texts get their words, but those are counted in all lines.
  Vocabulary(const Board& board, const std::vector<bool>& wanted, Grain grain);

  Tokens wordsOf(std::uint32_t text) const {
    return Tokens(words_).subspan(starts_[text], starts_[text + 1] - starts_[text]);
  }
  // 1 over the number of lines that have the word, on the side where they are more.
  double weightOf(std::uint32_t word) const { return 1.0 / std::max(uses_[word].old, uses_[word].now); }
  bool isOnBothSides(std::uint32_t word) const { return uses_[word].old != 0 && uses_[word].now != 0; }
  // A hash of a text's words, but for those that the save has made much rarer or more frequent. So a line has
  // the same gist after a replacement on every line. It is 0 if no word is left.
  std::uint64_t gistOf(std::uint32_t text) const;

 private:
  struct Uses {
    std::uint32_t old = 0;
    std::uint32_t now = 0;
    std::uint32_t lastText = none;
  };

  bool isSteady(const Uses& uses) const;

  std::vector<std::uint32_t> words_;
  std::vector<std::uint32_t> starts_;
  std::vector<Uses> uses_;
  // New lines for each old one.
  double growth_;
};

// What two texts have in common, by the weight of their words.
struct Overlap {
  double shared = 0;
  // From 0 to 1: the shared part of the lighter text, and of both together.
  double ofLighter = 0;
  double ofBoth = 0;
  // Like `ofBoth`, but a word counts fully only if it also has the same neighbours.
  double inOrder = 0;
};

// Compares one text with others.
class WordComparer {
 public:
  WordComparer(const Vocabulary& vocabulary, Effort& effort) : vocabulary_(vocabulary), effort_(effort) {}

  void set(std::uint32_t text);
  Overlap with(std::uint32_t text);

 private:
  // The weight of single words, and of pairs of neighbours.
  struct Weights {
    double words = 0;
    double pairs = 0;
  };

  // Gives `visit` the key of each word and pair. Returns the weights of all, and of those that it accepted.
  template <typename Visit>
  std::pair<Weights, Weights> weigh(std::uint32_t text, const Visit& visit);

  const Vocabulary& vocabulary_;
  Effort& effort_;
  Bag keys_;
  Weights own_;
};

}  // namespace relicfs::matching
