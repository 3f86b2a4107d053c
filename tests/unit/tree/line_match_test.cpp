// The line matcher on edits whose truth is known, at sizes that reach each of its steps.
#include "relicfs/tree/match/line_match.h"

#include <gmock/gmock.h>

#include <numeric>
#include <random>

#include "relicfs/tree/model/error.h"
#include "support/known_edits.h"

namespace relicfs {
namespace {

using test::Lines;
using test::Origins;

LineMatch matchOf(const Lines& before, const Lines& after) {
  const auto viewsOf = [](const Lines& lines) {
    MatchLines views;
    for (const std::string& line : lines) views.push_back({line});
    return views;
  };
  return matchLines(viewsOf(before), viewsOf(after));
}

Origins matched(const Lines& before, const Lines& after) {
  const auto origins = matchOf(before, after).origins;
  return {origins.begin(), origins.end()};
}

std::size_t mistakes(const Origins& found, const Origins& truth) {
  return std::inner_product(found.begin(), found.end(), truth.begin(), std::size_t{0}, std::plus(),
                            std::not_equal_to());
}

// Lines of that many words, each drawn from `kinds`.
Lines drawnLines(std::size_t count, std::size_t words, std::size_t kinds, unsigned seed) {
  std::mt19937 chance(seed);
  Lines lines(count);
  for (std::string& line : lines) {
    for (std::size_t i = 0; i < words; ++i) line += std::to_string(chance() % kinds) + ' ';
  }
  return lines;
}

TEST(LineMatch, DistinctiveLinesKeepTheirOwn) {
  test::Tally tally;
  unsigned seed = 0;
  for (const std::size_t count : {6, 40, 300, 6000}) {
    for (const test::Recipe& recipe : test::recipes()) {
      const Lines before = test::repetitiveLines(count, true, ++seed);
      const test::KnownEdit edit(before, recipe, seed);
      tally.add(recipe.name + ' ' + std::to_string(count), before, edit, matched(before, edit.lines));
    }
  }
  tally.expectGood(80'000);
}

TEST(LineMatch, ABulkEditOfRepetitiveLinesLeavesThemInPlace) {
  for (const test::Recipe& recipe : test::recipes()) {
    if (!recipe.onEveryLine || recipe.section != 0) continue;
    const Lines before = test::repetitiveLines(20'000, false, 1);
    const test::KnownEdit edit(before, recipe, 2);
    // Of equal lines in a row, nothing says which was deleted.
    EXPECT_LE(mistakes(matched(before, edit.lines), edit.origins), recipe.deletions == 0 ? 0U : 20U)
        << recipe.name;
  }
}

TEST(LineMatch, ShuffledLinesOfCommonWordsAreKnownByTheirCombinations) {
  const Lines before = drawnLines(20'000, 9, 20, 3);
  for (const std::size_t where : {0, 1, 2}) {
    const auto addWord = [&, chance = std::mt19937(4)](std::string line) mutable {
      return line.insert(where == 0 ? 0 : line.find(' ', where * (line.size() - 1) / 2) + 1,
                         std::to_string(chance() % 20) + ' ');
    };
    const test::KnownEdit edit(before, {.section = 1, .onEveryLine = addWord}, 5);
    EXPECT_LE(mistakes(matched(before, edit.lines), edit.origins), 20U) << where;
  }
}

TEST(LineMatch, AReplacementInsideTheDistinctiveWordsIsFollowed) {
  const Lines before = test::repetitiveLines(5000, true, 6);
  const auto rename = [](std::string line) { return line.replace(line.find("log"), 3, "entry"); };
  for (const std::size_t section : {0, 1}) {
    const test::KnownEdit edit(before, {.deletions = 0.1, .section = section, .onEveryLine = rename}, 7);
    EXPECT_LE(mistakes(matched(before, edit.lines), edit.origins), 5U) << section;
  }
}

TEST(LineMatch, LinesThatAllLoseTheirDistinctiveWordAreFollowedByTheRest) {
  const Lines before = test::repetitiveLines(5000, true, 8);
  const auto renumber = [number = 1'000'000](std::string line) mutable {
    const std::size_t at = line.find("log");
    return line.replace(at, line.find(' ', at) - at, "no" + std::to_string(number += 7));
  };
  const test::KnownEdit edit(before, {.deletions = 0.1, .onEveryLine = renumber}, 9);
  EXPECT_LE(mistakes(matched(before, edit.lines), edit.origins), 25U);
}

TEST(LineMatch, NumberingTheLinesDoesNotConfuseThemWithTheirOwnNumbers) {
  Lines before;
  for (int i = 1; i <= 2000; ++i) before.push_back("entry " + std::to_string(i) + " of the log");
  const auto number = [count = 0](const std::string& line) mutable {
    return std::to_string(++count) + ' ' + line;
  };
  const test::KnownEdit edit(before, {.deletions = 0.1, .onEveryLine = number}, 10);
  EXPECT_EQ(mistakes(matched(before, edit.lines), edit.origins), 0U);
}

TEST(LineMatch, ChangesAmongThousandsOfEqualLinesLeaveTheOthersInPlace) {
  const Lines before(5000, "same");
  Lines after = before;
  Origins truth;
  for (std::size_t i = 0; i < after.size(); ++i) truth.emplace_back(i);
  for (std::size_t i = 3; i < after.size(); i += 10) after[i] = "other " + std::to_string(i);
  EXPECT_EQ(mistakes(matched(before, after), truth), 0U);
}

TEST(LineMatch, ALineIsSplitIntoAndJoinedFromAnyNumberOfPieces) {
  const Lines pieces = test::repetitiveLines(3000, true, 11);
  Lines whole{""};
  for (const std::string& piece : pieces) whole[0] += piece + ' ';
  EXPECT_THAT(matchOf(whole, pieces).rewrites, testing::ElementsAre(testing::FieldsAre(0U, 1U, 0U, 3000U)));
  EXPECT_THAT(matchOf(pieces, whole).rewrites, testing::ElementsAre(testing::FieldsAre(0U, 3000U, 0U, 1U)));
}

TEST(LineMatch, AWhollyDifferentTextIsNotRefused) {
  EXPECT_EQ(matched(test::repetitiveLines(30'000, true, 12), drawnLines(11'000, 7, 5000, 13)).size(),
            11'000U);
}

// Lines of signs and no words, which only their looks can pair: the first third is deleted and all others
// change.
std::pair<Lines, test::KnownEdit> editOfSigns(std::size_t count) {
  std::mt19937 chance(14);
  Lines before(count);
  for (std::string& line : before) {
    while (line.size() < 24) line += "!#$%&()*+,-./:;<=>?@[]^_{|}~"[chance() % 28];
  }
  test::KnownEdit edit(before, {.onEveryLine = [](const std::string& line) { return line + '!'; }}, 15);
  const auto third = static_cast<std::ptrdiff_t>(count / 3);
  edit.lines.erase(edit.lines.begin(), edit.lines.begin() + third);
  edit.origins.erase(edit.origins.begin(), edit.origins.begin() + third);
  return {before, edit};
}

TEST(LineMatch, WhatOnlyComparingAllWithAllCouldTellIsDoneOrRefused) {
  const auto [few, small] = editOfSigns(900);
  EXPECT_EQ(mistakes(matched(few, small.lines), small.origins), 0U);
  const auto many = editOfSigns(30'000);
  EXPECT_THAT([&] { matched(many.first, many.second.lines); },
              testing::ThrowsMessage<Refused>(testing::HasSubstr("in several smaller saves")));
}

}  // namespace
}  // namespace relicfs
