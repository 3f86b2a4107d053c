#include "known_edits.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <random>
#include <unordered_map>

#include "relicfs/store/bytes.h"
#include "relicfs/tree/match/diff.h"

namespace relicfs::test {
namespace {

using Chance = std::mt19937;

std::string everywhere(std::string line, std::string_view old, std::string_view now) {
  for (std::size_t at = 0; (at = line.find(old, at)) != std::string::npos; at += now.size())
    line.replace(at, old.size(), now);
  return line;
}

std::string patternLine(Chance& chance, const std::string& id) {
  const auto any = [&](std::initializer_list<const char*> words) {
    return words.begin()[chance() % words.size()];
  };
  const auto day = chance() % 28 + 1;
  const char* month = any({"March", "April", "May"});
  const char* wind = any({"north", "south", "east", "west"});
  return fmt::format("{} {} {}Wind {}, {}.", day, month, id, wind, any({"calm", "fresh", "strong"}));
}

// Puts a word in, or takes one of many out.
std::string changed(std::string line, Chance& chance) {
  std::vector<std::size_t> spaces;
  for (std::size_t at = line.find_first_not_of("\t -"); at < line.size(); ++at) {
    if (line[at] == ' ') spaces.push_back(at);
  }
  if (spaces.empty()) return line + " also";
  const std::size_t which = chance() % spaces.size();
  if (chance() % 2 == 0 || spaces.size() < 5 || which + 1 == spaces.size())
    return line.insert(spaces[which], " rather");
  const std::string word = line.substr(spaces[which], spaces[which + 1] - spaces[which]);
  return word.find_first_of("<>") != std::string::npos ? line : line.erase(spaces[which], word.size());
}

std::vector<std::size_t> reordered(std::size_t count, const Recipe& recipe, Chance& chance) {
  std::vector<std::pair<double, std::size_t>> places;
  std::uniform_real_distribution<double> anywhere(0, static_cast<double>(count));
  for (std::size_t start = 0, length = 0; start < count; start += length) {
    const bool moves = recipe.section != 0 || std::bernoulli_distribution(recipe.moves)(chance);
    length = std::min(count - start, moves ? 1 + chance() % (recipe.section != 0 ? recipe.section : 6) : 1);
    const double place = moves ? anywhere(chance) : static_cast<double>(start);
    for (std::size_t i = start; i < start + length; ++i) places.emplace_back(place, i);
  }
  std::ranges::sort(places);
  std::vector<std::size_t> order;
  order.reserve(count);
  for (const auto& place : places) order.push_back(place.second);
  return order;
}

// By word, the one line that has it, or SIZE_MAX if several have.
std::unordered_map<std::string, std::size_t> homesOfWords(const Lines& lines) {
  std::unordered_map<std::string, std::size_t> homes;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    const std::string line = lowerCase(lines[i]);
    for (std::size_t start = 0, end = 0; start < line.size(); start = ++end) {
      while (end < line.size() && isWordPart(static_cast<unsigned char>(line[end]))) ++end;
      if (start == end) continue;
      std::size_t& home = homes.try_emplace(line.substr(start, end - start), i).first->second;
      if (home != i) home = SIZE_MAX;
    }
  }
  return homes;
}

}  // namespace

Lines linesOf(std::string_view text) {
  Lines lines;
  while (!text.empty()) lines.emplace_back(takeUntil(text, '\n'));
  return lines;
}

std::string textOf(const Lines& lines) {
  std::string text;
  for (const std::string& line : lines) (text += line) += '\n';
  return text;
}

const std::vector<Recipe>& recipes() {
  static const std::vector<Recipe> all = [] {
    std::vector<Recipe> made{{"light", 0.01, 0.02, 0.01, 0.01},
                             {"heavy", 0.1, 0.4, 0.1, 0.1},
                             {"shuffled and mixed", 0, 0.5, 0.05, 0.05, 1}};
    const auto upper = [](std::string line) {
      for (char& c : line) c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 32) : c;
      return line;
    };
    const auto column = [](const std::string& line) {
      return fmt::format("{} {}", line, fingerprintOf(line) % 28 + 1);
    };
    const std::pair<const char*, decltype(Recipe::onEveryLine)> bulk[] = {
        {"replacement",
         [](const std::string& line) {
           return everywhere(everywhere(line, "Wind", "The wind is"), " the ", " a ");
         }},
        {"merging words",
         [](const std::string& line) { return everywhere(line, "north", "south") + " seen"; }},
        {"upper case", upper},
        {"column", column}};
    for (const auto& [name, change] : bulk) {
      made.push_back({.name = name, .onEveryLine = change});
      made.push_back(
          {.name = name + std::string(" with deletions"), .deletions = 0.1, .onEveryLine = change});
      made.push_back({.name = name + std::string(" shuffled"),
                      .section = made.size() % 2 == 0 ? 1U : 12U,
                      .onEveryLine = change});
    }
    return made;
  }();
  return all;
}

Lines repetitiveLines(std::size_t count, bool withIds, unsigned seed) {
  Chance chance(seed);
  Lines lines;
  for (std::size_t i = 0; i < count; ++i)
    lines.push_back(patternLine(chance, withIds ? fmt::format("log{} ", i) : ""));
  return lines;
}

KnownEdit::KnownEdit(const Lines& before, const Recipe& recipe, unsigned seed) : isDeleted(before.size()) {
  Chance chance(seed);
  const auto happens = [&](double rate) { return std::bernoulli_distribution(rate)(chance); };
  for (std::size_t i = 0; i < before.size(); ++i) isDeleted[i] = happens(recipe.deletions);
  // Among few edits, a new line in a deleted one's very place is taken for that line rewritten.
  const bool isSparse = recipe.insertions * static_cast<double>(before.size()) < 20;
  const auto isBesideDeleted = [&](std::size_t i) {
    return (i != 0 && isDeleted[i - 1]) || (i + 1 < before.size() && isDeleted[i + 1]);
  };
  for (const std::size_t i : reordered(before.size(), recipe, chance)) {
    if (isDeleted[i]) continue;
    const bool isClear =
        !isBesideDeleted(i) && (origins.empty() || !origins.back() || !isBesideDeleted(*origins.back()));
    if (happens(recipe.insertions) && (isClear || !isSparse)) {
      lines.push_back(patternLine(chance, fmt::format("new{} ", 5'000'000 + lines.size())));
      origins.emplace_back();
    }
    lines.push_back(happens(recipe.changes) ? changed(before[i], chance) : before[i]);
    if (recipe.onEveryLine && !trim(before[i]).empty()) lines.back() = recipe.onEveryLine(lines.back());
    origins.emplace_back(i);
  }
  const auto oldHomes = homesOfWords(before);
  isDistinctive.resize(lines.size());
  for (const auto& [word, line] : homesOfWords(lines)) {
    if (line == SIZE_MAX) continue;
    const auto old = oldHomes.find(word);
    if (old == oldHomes.end() ? !origins[line] : origins[line] == old->second) isDistinctive[line] = true;
  }
}

void Tally::add(const std::string& label, const Lines& before, const KnownEdit& edit, const Origins& found,
                const std::function<std::size_t(std::size_t)>& stateOf) {
  ASSERT_EQ(found.size(), edit.lines.size()) << label;
  for (std::size_t k = 0; k < found.size(); ++k) {
    if (!edit.isDistinctive[k]) continue;
    const auto& own = edit.origins[k];
    if (own && found[k] && stateOf(*own) == stateOf(*found[k])) {
      ++kept_;
    } else if (found[k]) {
      wrong_.push_back(fmt::format("{}: <{}> was <{}>, not <{}>", label, edit.lines[k],
                                   own ? before[*own] : "new", before[*found[k]]));
    } else if (own) {
      lost_.push_back(fmt::format("{}: <{}> was <{}>", label, edit.lines[k], before[*own]));
    }
  }
}

void Tally::expectGood(std::size_t least) const {
  const auto some = [](const Lines& lines) {
    return fmt::format("{}",
                       fmt::join(std::span(lines).first(std::min<std::size_t>(lines.size(), 12)), "\n"));
  };
  EXPECT_GE(kept_, least);
  EXPECT_EQ(wrong_.size(), 0U) << some(wrong_);
  EXPECT_LE(1000 * lost_.size(), kept_) << some(lost_);
  testing::Test::RecordProperty("kept", std::to_string(kept_));
  testing::Test::RecordProperty("lost", std::to_string(lost_.size()));
}

}  // namespace relicfs::test
