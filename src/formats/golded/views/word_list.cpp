#include "word_list.h"

#include <algorithm>

#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::golded {
namespace {

constexpr std::size_t wordHeadSize = 4;

std::size_t zerosAfter(std::size_t length) { return 2 - length % 2; }

// Signs such as `_` stand between the two cases, so it matters which one is compared.
enum class Case : std::uint8_t { upper, lower };

unsigned folded(char c, Case to) {
  const unsigned byte = static_cast<unsigned char>(c);
  const unsigned small = byte | 0x20U;
  const bool isLetter = (small >= 'a' && small <= 'z') || (small >= 0xE0 && small != 0xF7 && small != 0xFF);
  if (!isLetter) return byte;
  return to == Case::lower ? small : small - 0x20;
}

std::size_t sortedCount(const WordList& list, Case to) {
  const auto fold = [to](char c) { return folded(c, to); };
  const auto isLess = [&](std::string_view a, std::string_view b) {
    const auto [restOfA, restOfB] = std::ranges::mismatch(a, b);
    return std::ranges::lexicographical_compare(restOfA, a.end(), restOfB, b.end(), {}, fold, fold);
  };
  return std::ranges::is_sorted_until(list.words, isLess, &WordList::Word::text) - list.words.begin();
}

// The first word that comes too late.
std::optional<std::size_t> firstOutOfOrder(const WordList& list) {
  std::size_t sorted = sortedCount(list, Case::upper);
  if (sorted != list.words.size()) sorted = std::max(sorted, sortedCount(list, Case::lower));
  return sorted != list.words.size() ? std::optional(sorted) : std::nullopt;
}

}  // namespace

std::optional<WordList> readWordList(std::string_view block) {
  WordList list;
  if (block.empty()) return list;
  list.words.reserve(block.size() / 16);
  while (!block.starts_with(wordListEnd)) {
    if (block.size() < wordHeadSize) return std::nullopt;
    const std::size_t length = loadNumber<std::uint16_t>(block);
    const std::string_view text = block.substr(wordHeadSize, length);
    const std::string_view zeros = wordListEnd.substr(0, zerosAfter(length));
    if (length == 0 || text.find('\0') != std::string_view::npos ||
        clip(block, wordHeadSize + length, zeros.size()) != zeros) {
      return std::nullopt;
    }
    list.words.push_back({loadNumber<std::uint16_t>(&block[2]), text});
    block.remove_prefix(wordHeadSize + length + zeros.size());
  }
  list.rest = block;
  return list;
}

std::string_view storedBytesOf(const WordList::Word& word) {
  return {word.text.data() - wordHeadSize, wordHeadSize + word.text.size() + zerosAfter(word.text.size())};
}

void appendWord(std::string& block, const WordList::Word& word) {
  if (word.text.empty() || word.text.size() > UINT16_MAX)
    throw Refused("a word has from 1 to {} characters, and this has {}", UINT16_MAX, word.text.size());
  appendNumber(block, static_cast<std::uint16_t>(word.text.size()));
  appendNumber(block, word.group);
  block.append(word.text).append(zerosAfter(word.text.size()), '\0');
}

std::string lostOrder(std::string_view before, std::string_view after) {
  const auto list = readWordList(after);
  const auto late = list ? firstOutOfOrder(*list) : std::nullopt;
  const auto oldList = late ? readWordList(before) : std::nullopt;
  if (!list || !late || !oldList || firstOutOfOrder(*oldList)) return {};
  return fmt::format("was sorted, and is no longer: {} follows {}",
                     excerpt(fromLatin1(list->words[*late].text)),
                     excerpt(fromLatin1(list->words[*late - 1].text)));
}

}  // namespace relicfs::golded
