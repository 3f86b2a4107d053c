// The difference of two texts, found in ever finer units.
#include <type_traits>
#include <unordered_map>

#include "relicfs/tree/diff.h"

namespace relicfs {
namespace {

enum class Unit : std::uint8_t { line, word, wordOrSign, character };

template <typename Char>
class TextDiff {
 public:
  using View = std::basic_string_view<Char>;

  TextDiff(View before, View after) : before_(before), after_(after) {}

  Hunks run(std::initializer_list<Unit> units) const {
    Hunks hunks{{0, before_.size(), 0, after_.size()}};
    for (const Unit unit : units) {
      Hunks finer;
      for (const Hunk& hunk : hunks) refine(narrowed(hunk, unit), unit, finer);
      hunks = std::move(finer);
    }
    return hunks;
  }

 private:
  // Blank lines would outvote words in a short text, and a very long one has too many words to list.
  static constexpr std::size_t leastForLines = 20'000;
  static constexpr std::size_t mostTokens = 4'000'000;

  struct Split {
    std::vector<std::uint32_t> tokens;
    std::vector<View> texts;
  };

  static bool inWord(Char c) { return isWordPart(static_cast<std::make_unsigned_t<Char>>(c)); }
  static bool splitsWord(View text, std::size_t at) {
    return at != 0 && at != text.size() && inWord(text[at - 1]) && inWord(text[at]);
  }

  // The hunk without the equal text at its ends.
  Hunk narrowed(const Hunk& hunk, Unit unit) const {
    const View old = before_.substr(hunk.oldStart, hunk.oldLength);
    const View now = after_.substr(hunk.newStart, hunk.newLength);
    const std::size_t shorter = std::min(old.size(), now.size());
    const bool byWords = unit != Unit::character;
    std::size_t head = 0;
    while (head < shorter && old[head] == now[head]) ++head;
    while (byWords && (splitsWord(old, head) || splitsWord(now, head))) --head;
    std::size_t tail = 0;
    while (head + tail < shorter && old[old.size() - 1 - tail] == now[now.size() - 1 - tail]) ++tail;
    while (byWords && (splitsWord(old, old.size() - tail) || splitsWord(now, now.size() - tail))) --tail;
    return {hunk.oldStart + head, old.size() - head - tail, hunk.newStart + head, now.size() - head - tail};
  }

  static std::size_t tokenLength(View text, Unit unit) {
    if (unit == Unit::line) return std::min(text.find('\n'), text.size() - 1) + 1;
    std::size_t length = 1;
    while (unit != Unit::character && splitsWord(text, length)) ++length;
    return length;
  }

  static Split split(View text, Unit unit, std::unordered_map<View, std::uint32_t>& numbers) {
    Split result;
    while (!text.empty() && result.tokens.size() < mostTokens) {
      const View token = text.substr(0, tokenLength(text, unit));
      text.remove_prefix(token.size());
      if (unit == Unit::word && !inWord(token[0])) continue;
      result.tokens.push_back(numbers.emplace(token, numbers.size()).first->second);
      result.texts.push_back(token);
    }
    return result;
  }

  // Adds what is left of `hunk` when its equal tokens are taken out.
  void refine(const Hunk& hunk, Unit unit, Hunks& finer) const {
    std::size_t old = hunk.oldStart;
    std::size_t now = hunk.newStart;
    const auto keep = [&](std::size_t oldAt, std::size_t newAt, std::size_t length) {
      if (oldAt != old || newAt != now) finer.push_back({old, oldAt - old, now, newAt - now});
      old = oldAt + length;
      now = newAt + length;
    };
    if (hunk.oldLength != 0 && hunk.newLength != 0 &&
        (unit != Unit::line || hunk.oldLength >= leastForLines)) {
      std::unordered_map<View, std::uint32_t> numbers;
      const Split a = split(before_.substr(hunk.oldStart, hunk.oldLength), unit, numbers);
      const Split b = split(after_.substr(hunk.newStart, hunk.newLength), unit, numbers);
      Hunks changes = diffTokens(a.tokens, b.tokens);
      changes.push_back({a.tokens.size(), 0, b.tokens.size(), 0});
      std::size_t i = 0;
      std::size_t k = 0;
      for (const Hunk& change : changes) {
        for (; i < change.oldStart; ++i, ++k) {
          keep(a.texts[i].data() - before_.data(), b.texts[k].data() - after_.data(), a.texts[i].size());
        }
        i = change.oldEnd();
        k = change.newEnd();
      }
    }
    keep(hunk.oldEnd(), hunk.newEnd(), 0);
  }

  View before_;
  View after_;
};

}  // namespace

Hunks diffWords(std::string_view before, std::string_view after) {
  return TextDiff<char>(before, after).run({Unit::line, Unit::word, Unit::wordOrSign});
}

Hunks diffCharacters(std::u32string_view before, std::u32string_view after) {
  return TextDiff<char32_t>(before, after).run({Unit::line, Unit::word, Unit::wordOrSign, Unit::character});
}

}  // namespace relicfs
