#include "relicfs/tree/match/diff.h"

#include <gmock/gmock.h>

#include <random>

#include "support/chance.h"

namespace relicfs {
namespace {

template <typename Items>
Items patched(const Items& before, const Items& after, const Hunks& hunks) {
  Items result;
  std::size_t done = 0;
  for (const Hunk& hunk : hunks) {
    result.insert(result.end(), before.data() + done, before.data() + hunk.oldStart);
    result.insert(result.end(), after.data() + hunk.newStart, after.data() + hunk.newEnd());
    done = hunk.oldEnd();
  }
  result.insert(result.end(), before.data() + done, before.data() + before.size());
  return result;
}

TEST(Diff, TurnsTheOldTextIntoTheNew) {
  EXPECT_TRUE(rc::check([] {
    const std::string before = test::someOf({"a", "b", "word", " ", ",", "\n"}, 40);
    const std::string after = test::someOf({"a", "b", "word", " ", ",", "\n"}, 40);
    RC_ASSERT(patched(before, after, diffWords(before, after)) == after);
    const std::u32string wideBefore(before.begin(), before.end());
    const std::u32string wideAfter(after.begin(), after.end());
    RC_ASSERT((patched(wideBefore, wideAfter, diffCharacters(wideBefore, wideAfter)) == wideAfter));
  }));
}

TEST(Diff, AWordOutweighsTheSpacesAroundIt) {
  EXPECT_THAT(diffWords("p q r KEEP s", "t KEEP u v w x"),
              testing::Not(testing::Contains(
                  testing::Truly([](const Hunk& hunk) { return hunk.oldStart < 10 && hunk.oldEnd() > 6; }))));
}

TEST(Diff, WordsAreWholeAndCharactersAreNot) {
  EXPECT_EQ(diffWords("a love b", "a lovely b"), (Hunks{{2, 4, 2, 6}}));
  EXPECT_EQ(diffCharacters(U"a love b", U"a lovely b"), (Hunks{{6, 0, 6, 2}}));
  EXPECT_EQ(diffCharacters(U"water at noon, an hour late", U"Zanzibar"), (Hunks{{0, 27, 0, 8}}));
}

TEST(Diff, FindsScatteredChangesInALongRepetitiveSequence) {
  std::mt19937 chance(1);
  std::vector<std::uint32_t> before(200'000);
  for (std::uint32_t& token : before) token = static_cast<std::uint32_t>(chance() % 50);
  std::vector<std::uint32_t> after = before;
  for (std::size_t i = 500; i < after.size(); i += 1000) after[i] = 99;
  const Hunks hunks = diffTokens(before, after);
  std::size_t removed = 0;
  for (const Hunk& hunk : hunks) removed += hunk.oldLength;
  EXPECT_EQ(removed, 200U);
  EXPECT_EQ(patched(before, after, hunks), after);
}

TEST(Diff, FollowsAReplacementAndLongDeletionsWhereNoTokenIsRare) {
  std::mt19937 chance(3);
  std::vector<std::uint32_t> before(300'000);
  for (std::uint32_t& token : before) token = static_cast<std::uint32_t>(chance() % 6);
  std::vector<std::uint32_t> after;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < before.size(); ++i) {
    if (i % 50'000 < 9000) continue;
    kept += before[i] == 0 ? 0 : 1;
    after.insert(after.end(), before[i] == 0 ? 2 : 1, before[i] == 0 ? 99 : before[i]);
  }
  std::size_t removed = 0;
  for (const Hunk& hunk : diffTokens(before, after)) removed += hunk.oldLength;
  EXPECT_EQ(before.size() - removed, kept);
}

TEST(Diff, IsTheShortestForShortSequences) {
  EXPECT_TRUE(rc::check([] {
    const auto draw = [] {
      const std::string text = test::someOf({"a", "b", "c", "abcabc"}, 90);
      return std::vector<std::uint32_t>(text.begin(), text.end());
    };
    const auto before = draw();
    const auto after = draw();
    std::vector<std::size_t> row(after.size() + 1);
    for (const std::uint32_t token : before) {
      const std::vector<std::size_t> last = row;
      for (std::size_t k = 0; k < after.size(); ++k)
        row[k + 1] = token == after[k] ? last[k] + 1 : std::max(last[k + 1], row[k]);
    }
    std::size_t removed = 0;
    for (const Hunk& hunk : diffTokens(before, after)) removed += hunk.oldLength;
    RC_ASSERT(before.size() - removed == row.back());
  }));
}

TEST(Diff, TurnsOneLongSequenceIntoAnUnrelatedOne) {
  std::mt19937 chance(2);
  std::vector<std::uint32_t> before(400'000);
  std::vector<std::uint32_t> after(300'000);
  for (auto* side : {&before, &after}) {
    for (std::uint32_t& token : *side) token = static_cast<std::uint32_t>(chance() % 1000);
  }
  EXPECT_EQ(patched(before, after, diffTokens(before, after)), after);
}

}  // namespace
}  // namespace relicfs
