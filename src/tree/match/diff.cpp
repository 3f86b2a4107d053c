#include "relicfs/tree/match/diff.h"

#include <dtl/dtl.hpp>

#include <algorithm>
#include <type_traits>
#include <unordered_map>

namespace relicfs {
namespace {

using Tokens = std::span<const std::uint32_t>;

// dtl finds the shortest difference in up to quadratic time, so it sees this many tokens of a side at once.
constexpr std::size_t windowLength = 800;

class TokenDiff {
 public:
  TokenDiff(Tokens before, Tokens after)
      : before_(before),
        after_(after),
        work_(20'000'000 + 100 * static_cast<std::int64_t>(before.size() + after.size())) {}

  Hunks run() {
    todo_.push_back({0, before_.size(), 0, after_.size()});
    while (!todo_.empty()) {
      const Hunk part = withoutEqualEnds(todo_.back());
      todo_.pop_back();
      if (part.oldLength == 0 || part.newLength == 0 || work_ <= 0) {
        emit(part);
      } else if (std::max(part.oldLength, part.newLength) <= windowLength || !splitAtUniqueTokens(part)) {
        compareInWindows(part);
      }
    }
    return std::move(hunks_);
  }

 private:
  using Pair = std::pair<std::size_t, std::size_t>;

  Hunk withoutEqualEnds(Hunk part) const {
    while (part.oldLength != 0 && part.newLength != 0 && before_[part.oldStart] == after_[part.newStart]) {
      part = {part.oldStart + 1, part.oldLength - 1, part.newStart + 1, part.newLength - 1};
    }
    while (part.oldLength != 0 && part.newLength != 0 &&
           before_[part.oldEnd() - 1] == after_[part.newEnd() - 1]) {
      --part.oldLength;
      --part.newLength;
    }
    return part;
  }

  void emit(const Hunk& hunk) {
    if (hunk.oldLength == 0 && hunk.newLength == 0) return;
    if (hunks_.empty() || hunks_.back().oldEnd() != hunk.oldStart) return hunks_.push_back(hunk);
    hunks_.back().oldLength += hunk.oldLength;
    hunks_.back().newLength += hunk.newLength;
  }

  // The places of the tokens that stand once on each side, in the old order.
  std::vector<Pair> uniquePairs(const Hunk& part) const {
    struct Uses {
      std::size_t old = 0, now = 0, place = 0;
    };
    std::unordered_map<std::uint32_t, Uses> uses;
    for (std::size_t i = part.oldStart; i < part.oldEnd(); ++i) ++uses[before_[i]].old;
    for (std::size_t i = part.newStart; i < part.newEnd(); ++i) {
      Uses& use = uses[after_[i]];
      ++use.now;
      use.place = i;
    }
    std::vector<Pair> pairs;
    for (std::size_t i = part.oldStart; i < part.oldEnd(); ++i) {
      if (const Uses& use = uses[before_[i]]; use.old == 1 && use.now == 1) pairs.emplace_back(i, use.place);
    }
    return pairs;
  }

  // Queues the gaps in the longest chain of unique tokens that keeps its order, the last gap first.
  bool splitAtUniqueTokens(const Hunk& part) {
    work_ -= 10 * static_cast<std::int64_t>(part.oldLength + part.newLength);
    const std::vector<Pair> pairs = uniquePairs(part);
    if (pairs.empty()) return false;
    std::vector<std::size_t> chainEnds;
    std::vector<std::size_t> previous(pairs.size(), SIZE_MAX);
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      const auto end = std::ranges::lower_bound(chainEnds, pairs[i].second, {},
                                                [&](std::size_t k) { return pairs[k].second; });
      if (end != chainEnds.begin()) previous[i] = *std::prev(end);
      if (end == chainEnds.end()) {
        chainEnds.push_back(i);
      } else {
        *end = i;
      }
    }
    Pair end{part.oldEnd(), part.newEnd()};
    for (std::size_t i = chainEnds.back(); i != SIZE_MAX; i = previous[i]) {
      const auto [old, now] = pairs[i];
      todo_.push_back({old + 1, end.first - old - 1, now + 1, end.second - now - 1});
      end = pairs[i];
    }
    todo_.push_back({part.oldStart, end.first - part.oldStart, part.newStart, end.second - part.newStart});
    return true;
  }

  // Trusts only the first half of each window's answer, since the window's end distorts the rest.
  void compareInWindows(Hunk part) {
    while (part.oldLength != 0 && part.newLength != 0 && work_ > 0) {
      const Tokens old = before_.subspan(part.oldStart, std::min(part.oldLength, windowLength));
      const Tokens now = after_.subspan(part.newStart, std::min(part.newLength, windowLength));
      const bool whole = old.size() == part.oldLength && now.size() == part.newLength;
      dtl::Diff<std::uint32_t> window({old.begin(), old.end()}, {now.begin(), now.end()});
      window.compose();
      work_ -= static_cast<std::int64_t>(old.size() + now.size()) * (8 + window.getEditDistance() / 4);
      std::size_t steps = 0;
      for (const auto& step : window.getSes().getSequence()) {
        if (!whole && ++steps > windowLength / 2) break;
        const std::size_t oldStep = step.second.type == dtl::SES_ADD ? 0 : 1;
        const std::size_t newStep = step.second.type == dtl::SES_DELETE ? 0 : 1;
        if (oldStep != newStep) emit({part.oldStart, oldStep, part.newStart, newStep});
        part = {part.oldStart + oldStep, part.oldLength - oldStep, part.newStart + newStep,
                part.newLength - newStep};
      }
      part = withoutEqualEnds(part);
    }
    emit(part);
  }

  Tokens before_;
  Tokens after_;
  std::int64_t work_;
  std::vector<Hunk> todo_;
  Hunks hunks_;
};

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

Hunks diffTokens(std::span<const std::uint32_t> before, std::span<const std::uint32_t> after) {
  return TokenDiff(before, after).run();
}

Hunks diffWords(std::string_view before, std::string_view after) {
  return TextDiff<char>(before, after).run({Unit::line, Unit::word, Unit::wordOrSign});
}

Hunks diffCharacters(std::u32string_view before, std::u32string_view after) {
  return TextDiff<char32_t>(before, after).run({Unit::line, Unit::word, Unit::wordOrSign, Unit::character});
}

}  // namespace relicfs
