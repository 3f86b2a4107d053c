#include "text_index.h"

#include <algorithm>
#include <utility>

namespace relicfs::matching {
namespace {

// The hash of all the words, and of all but each one. Two texts that differ in one word share one of these.
template <typename Visit>
void forEachOmission(Tokens words, const Visit& visit) {
  const auto link = [](std::uint32_t word, std::uint32_t next) { return hashOn(hashOn(0, word), next); };
  const auto at = [&](std::size_t place) { return place < words.size() ? words[place] : none; };
  std::uint64_t whole = 0;
  for (std::size_t i = 0; i <= words.size(); ++i) whole += link(at(i - 1), at(i));
  visit(whole);
  for (std::size_t i = 0; words.size() > 1 && i < words.size(); ++i)
    visit(whole - link(at(i - 1), at(i)) - link(at(i), at(i + 1)) + link(at(i - 1), at(i + 1)));
}

template <typename Visit>
void forEachKey(const Vocabulary& vocabulary, Clue clue, std::uint32_t text, const Visit& visit) {
  const Tokens words = vocabulary.wordsOf(text);
  if (clue == Clue::allButOneWord) return forEachOmission(words, visit);
  if (const std::uint64_t gist = clue == Clue::wordOrGist ? vocabulary.gistOf(text) : 0; gist != 0)
    visit(gist);
  const std::size_t length = clue == Clue::wordOrGist  ? 1
                             : clue == Clue::twoWords  ? 2
                             : clue == Clue::fourWords ? 4
                                                       : 8;
  for (std::size_t end = 0, filled = 0; end < words.size(); ++end) {
    filled = vocabulary.isOnBothSides(words[end]) ? filled + 1 : 0;
    if (filled < length) continue;
    std::uint64_t hash = 1;
    for (const std::uint32_t word : words.subspan(end + 1 - length, length)) hash = hashOn(hash, word);
    visit(hash);
  }
}

}  // namespace

TextIndex::TextIndex(const Vocabulary& vocabulary, Clue clue, Tokens oldTexts, Tokens newTexts)
    : oldTexts_(oldTexts), votes_(oldTexts.size()) {
  Numbering numbers;
  KeyLists oldKeys;
  for (const bool isOld : {true, false}) {
    KeyLists& lists = isOld ? oldKeys : newKeys_;
    for (const std::uint32_t text : isOld ? oldTexts : newTexts) {
      forEachKey(vocabulary, clue, text, [&](std::uint64_t hash) {
        const std::uint32_t key = isOld ? numbers.add(hash) : numbers.find(hash);
        if (key == none) return;
        if (key == keys_.size()) keys_.emplace_back();
        // For now `end` tells which text had the key last.
        if (std::exchange(keys_[key].end, text + 1) == text + 1) return;
        ++(isOld ? keys_[key].olds : keys_[key].news);
        lists.keys.push_back(key);
      });
      lists.starts.push_back(static_cast<std::uint32_t>(lists.keys.size()));
    }
  }
  std::uint32_t size = 0;
  for (Key& key : keys_) key.end = std::exchange(size, size + (key.isRare() ? key.olds : 0));
  holders_.resize(size);
  for (std::uint32_t place = 0; place < oldTexts.size(); ++place) {
    for (const std::uint32_t key : oldKeys.of(place)) {
      if (keys_[key].isRare()) holders_[keys_[key].end++] = place;
    }
  }
}

Tokens TextIndex::candidatesFor(std::size_t place) {
  float most = 0;
  for (const std::uint32_t number : newKeys_.of(place)) {
    const Key& key = keys_[number];
    if (!key.isRare()) continue;
    for (const std::uint32_t holder : Tokens(holders_).subspan(key.end - key.olds, key.olds)) {
      if (votes_[holder] == 0) voted_.push_back(holder);
      most = std::max(most, votes_[holder] += 1 / static_cast<float>(key.olds));
    }
  }
  candidates_.clear();
  for (const std::uint32_t holder : voted_) {
    if (3 * std::exchange(votes_[holder], 0.0F) >= most) candidates_.push_back(oldTexts_[holder]);
  }
  voted_.clear();
  return candidates_;
}

}  // namespace relicfs::matching
