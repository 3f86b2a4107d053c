// Reads and writes the data blocks in which GoldED keeps keywords. A word is its length and its class in two
// bytes each, its text, a zero, and another if that leaves an odd length. Four zeros end the list.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace relicfs::golded {

constexpr std::string_view wordListEnd{"\0\0\0\0", 4};

// It views a block.
struct WordList {
  struct Word {
    std::uint16_t group;
    std::string_view text;
  };

  std::vector<Word> words;
  // The end mark and whatever follows it. Only an empty block has none.
  std::string_view rest;
};

// None unless writing the words and the rest would give the block again.
std::optional<WordList> readWordList(std::string_view block);
// The part of its block that a word was read from.
std::string_view storedBytesOf(const WordList::Word& word);
// Throws Refused if the list cannot hold the word.
void appendWord(std::string& block, const WordList::Word& word);
// The end of a remark, if one block is a list that is sorted without regard to case and the next is a list
// that is not. Otherwise it is empty.
std::string lostOrder(std::string_view before, std::string_view after);

}  // namespace relicfs::golded
