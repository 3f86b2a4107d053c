#include "vocabulary.h"

#include <algorithm>

#include "letters.h"

namespace relicfs::matching {
namespace {

enum class Sort : std::uint8_t { space, sign, letter, digit };

Sort sortOf(char32_t letter, Grain grain) {
  if (letter == U' ') return Sort::space;
  if (!isWordPart(letter)) return Sort::sign;
  return grain == Grain::syllables && letter >= U'0' && letter <= U'9' ? Sort::digit : Sort::letter;
}

// Gives `visit` the hash of each word.
template <typename Visit>
void forEachWord(std::string_view text, Grain grain, const Visit& visit) {
  Sort sort = Sort::space;
  std::uint64_t hash = 0;
  for (bool isOver = false; !isOver;) {
    isOver = text.empty();
    const char32_t letter = isOver ? U' ' : takeLetter(text);
    const Sort next = sortOf(letter, grain);
    if (next != sort && sort != Sort::space) {
      visit(grain == Grain::syllables && sort == Sort::letter ? hash << 16 : hash);
      hash = 0;
    }
    sort = next;
    if (sort == Sort::space) continue;
    if (grain == Grain::words || sort != Sort::letter) {
      hash = hashOn(hash, letter);
      continue;
    }
    // The last four letters, with zeros before the word's start and after its end.
    hash = hash << 16 | (letter & 0xFFFF);
    if (hash >> 32 != 0) visit(hash);
  }
}

}  // namespace

Vocabulary::Vocabulary(const Board& board, const std::vector<bool>& wanted, Grain grain)
    : growth_(static_cast<double>(board.now.size()) / board.old.size()) {
  Numbering numbers;
  starts_.reserve(board.texts.size() + 1);
  for (std::uint32_t text = 0; text < board.texts.size(); ++text) {
    starts_.push_back(static_cast<std::uint32_t>(words_.size()));
    if (wanted[text])
      forEachWord(board.texts[text].bytes, grain,
                  [&](std::uint64_t hash) { words_.push_back(numbers.add(hash)); });
  }
  starts_.push_back(static_cast<std::uint32_t>(words_.size()));
  uses_.resize(numbers.size());
  for (std::uint32_t text = 0; text < board.texts.size(); ++text) {
    const auto count = [&](std::uint32_t word) {
      if (word == none || uses_[word].lastText == text) return;
      uses_[word] = {uses_[word].old + board.texts[text].oldCount,
                     uses_[word].now + board.texts[text].newCount, text};
    };
    std::ranges::for_each(wordsOf(text), count);
    if (!wanted[text])
      forEachWord(board.texts[text].bytes, grain, [&](std::uint64_t hash) { count(numbers.find(hash)); });
  }
}

bool Vocabulary::isSteady(const Uses& uses) const {
  const auto isNear = [&](double expected) { return uses.now < 1.5 * expected && expected < 1.5 * uses.now; };
  return isNear(uses.old) || isNear(uses.old * growth_);
}

std::uint64_t Vocabulary::gistOf(std::uint32_t text) const {
  std::uint64_t hash = 0;
  for (const std::uint32_t word : wordsOf(text)) {
    if (isSteady(uses_[word])) hash = hashOn(hash, word);
  }
  return hash;
}

template <typename Visit>
std::pair<WordComparer::Weights, WordComparer::Weights> WordComparer::weigh(std::uint32_t text,
                                                                            const Visit& visit) {
  const Tokens words = vocabulary_.wordsOf(text);
  effort_.spend(2 * words.size() + 1);
  Weights all;
  Weights accepted;
  std::uint64_t last = none;
  double lastWeight = 0;
  const auto weighPair = [&](std::uint32_t word, double weight) {
    all.pairs += std::max(weight, lastWeight);
    if (visit(hashOn(hashOn(0, last), word))) accepted.pairs += std::max(weight, lastWeight);
    last = word;
    lastWeight = weight;
  };
  for (const std::uint32_t word : words) {
    const double weight = vocabulary_.weightOf(word);
    all.words += weight;
    if (visit(word)) accepted.words += weight;
    weighPair(word, weight);
  }
  weighPair(none, 0);
  return {all, accepted};
}

void WordComparer::set(std::uint32_t text) {
  keys_.restart(2 * vocabulary_.wordsOf(text).size() + 1);
  own_ = weigh(text, [&](std::uint64_t key) {
           keys_.add(key);
           return true;
         }).first;
}

Overlap WordComparer::with(std::uint32_t text) {
  keys_.refill();
  const auto [all, shared] = weigh(text, [&](std::uint64_t key) { return keys_.take(key); });
  if (shared.words == 0) return {};
  return {shared.words, shared.words / std::min(own_.words, all.words),
          2 * shared.words / (own_.words + all.words),
          2 * (shared.words + shared.pairs) / (own_.words + own_.pairs + all.words + all.pairs)};
}

}  // namespace relicfs::matching
