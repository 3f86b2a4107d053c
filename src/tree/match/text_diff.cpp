// Compares two texts in rounds: by words, then what is left by signs too, and perhaps by characters.
#include <algorithm>
#include <type_traits>

#include "relicfs/tree/match/diff.h"
#include "relicfs/tree/match/effort.h"
#include "tokens.h"

namespace relicfs {
namespace {

enum class Unit : std::uint8_t { word, wordOrSign, character };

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
  // More in one stretch would not fit into memory.
  static constexpr std::size_t mostTokens = 32'000'000;

  // The tokens are hashes that ignore case, so that a word stays in step when only its case changes.
  struct Split {
    std::vector<std::uint32_t> tokens;
    std::vector<std::uint32_t> starts;
  };

  static char32_t codeOf(Char c) { return static_cast<std::make_unsigned_t<Char>>(c); }
  static bool splitsWord(View text, std::size_t at) {
    return at != 0 && at != text.size() && isWordPart(codeOf(text[at - 1])) && isWordPart(codeOf(text[at]));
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

  static View tokenAt(View text, std::size_t start, Unit unit) {
    std::size_t end = start + 1;
    while (unit != Unit::character && splitsWord(text, end)) ++end;
    return text.substr(start, end - start);
  }

  static Split split(View text, Unit unit) {
    Split result;
    for (std::size_t at = 0, length = 0; at < text.size(); at += length) {
      const View token = tokenAt(text, at, unit);
      length = token.size();
      if (unit == Unit::word && !isWordPart(codeOf(token[0]))) continue;
      if (result.tokens.size() == mostTokens) Effort::refuse();
      std::uint64_t hash = 0;
      for (const Char c : token)
        hash = matching::hashOn(hash, codeOf(c) | (isAsciiLetter(codeOf(c)) ? 0x20 : 0));
      result.tokens.push_back(static_cast<std::uint32_t>(hash >> 33));
      result.starts.push_back(static_cast<std::uint32_t>(at));
    }
    return result;
  }

  // Until the last round, a word in another case is a hunk of its own, so that the signs around it are
  // compared only with their like.
  static void add(Hunks& hunks, const Hunk& hunk, Unit unit) {
    if (hunk.oldLength == 0 && hunk.newLength == 0) return;
    if (unit == Unit::word || hunks.empty() || hunks.back().oldEnd() != hunk.oldStart)
      return hunks.push_back(hunk);
    hunks.back().oldLength += hunk.oldLength;
    hunks.back().newLength += hunk.newLength;
  }

  // Adds what is left of `hunk` when its equal tokens are taken out.
  void refine(const Hunk& hunk, Unit unit, Hunks& finer) const {
    if (hunk.oldLength == 0 || hunk.newLength == 0) return add(finer, hunk, unit);
    const View old = before_.substr(hunk.oldStart, hunk.oldLength);
    const View now = after_.substr(hunk.newStart, hunk.newLength);
    const bool isOneToken = tokenAt(old, 0, unit) == old && tokenAt(now, 0, unit) == now;
    if (isOneToken) return add(finer, hunk, unit);
    const Split a = split(old, unit);
    const Split b = split(now, unit);
    Hunk done{hunk.oldStart, 0, hunk.newStart, 0};
    const auto pass = [&](const Hunk& next) {
      add(finer, {done.oldEnd(), next.oldStart - done.oldEnd(), done.newEnd(), next.newStart - done.newEnd()},
          unit);
      done = next;
    };
    const matching::Pairs pairs = matching::commonTokens(a.tokens, b.tokens);
    // Any two texts have a few letters in common, and a new word should not get a look for each of those.
    if (unit == Unit::character && 3 * pairs.size() < std::max(old.size(), now.size()))
      return add(finer, hunk, unit);
    for (const auto [i, k] : pairs) {
      const View was = tokenAt(old, a.starts[i], unit);
      const View is = tokenAt(now, b.starts[k], unit);
      pass({hunk.oldStart + a.starts[i], was.size(), hunk.newStart + b.starts[k], is.size()});
      if (was != is) add(finer, done, unit);
    }
    pass({hunk.oldEnd(), 0, hunk.newEnd(), 0});
  }

  View before_;
  View after_;
};

}  // namespace

Hunks diffWords(std::string_view before, std::string_view after) {
  return TextDiff<char>(before, after).run({Unit::word, Unit::wordOrSign});
}

Hunks diffCharacters(std::u32string_view before, std::u32string_view after) {
  return TextDiff<char32_t>(before, after).run({Unit::word, Unit::wordOrSign, Unit::character});
}

}  // namespace relicfs
