// Finds the old texts that share something rare with a new one, without comparing all with all.
#pragma once

#include "vocabulary.h"

namespace relicfs::matching {

// What texts are indexed by. The later ones find lines whose every word is common.
enum class Clue : std::uint8_t { wordOrGist, allButOneWord, twoWords, fourWords, eightWords };

class TextIndex {
 public:
  TextIndex(const Vocabulary& vocabulary, Clue clue, Tokens oldTexts, Tokens newTexts);

  // The old texts that share the most, and the rarest, with the new text at that place in `newTexts`. They
  // are valid until the next call.
  Tokens candidatesFor(std::size_t place);

 private:
  struct Key {
    // How many texts of each side have it.
    std::uint32_t olds = 0;
    std::uint32_t news = 0;
    // Where its old texts end in `holders_`.
    std::uint32_t end = 0;

    // So the pairs that it proposes are at most 8 for each text that has it.
    bool isRare() const {
      return news != 0 && std::uint64_t{olds} * news <= 8 * (std::uint64_t{olds} + news);
    }
  };

  // The keys of each text of one side, in a row.
  struct KeyLists {
    Tokens of(std::size_t place) const {
      return Tokens(keys).subspan(starts[place], starts[place + 1] - starts[place]);
    }

    std::vector<std::uint32_t> keys;
    std::vector<std::uint32_t> starts{0};
  };

  Tokens oldTexts_;
  std::vector<Key> keys_;
  KeyLists newKeys_;
  // Places in `oldTexts_`, by key.
  std::vector<std::uint32_t> holders_;
  std::vector<float> votes_;
  std::vector<std::uint32_t> voted_;
  std::vector<std::uint32_t> candidates_;
};

}  // namespace relicfs::matching
