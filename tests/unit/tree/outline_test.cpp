#include "relicfs/tree/text/outline.h"

#include <gmock/gmock.h>

#include "relicfs/tree/match/outline_match.h"
#include "relicfs/tree/model/error.h"
#include "support/chance.h"

namespace relicfs {
namespace {

using testing::ElementsAre;

// For each new line its old one, or -1.
std::vector<int> originsOf(std::string_view before, std::string_view after) {
  Outline saved = parseOutline(after, 9);
  std::vector<int> origins;
  for (const auto& origin : matchOutlines(parseOutline(before, 9), saved).origins) {
    origins.push_back(origin ? static_cast<int>(*origin) : -1);
  }
  return origins;
}

TEST(Outline, IsLossless) {
  EXPECT_TRUE(rc::check([] {
    std::vector<std::pair<std::size_t, std::string>> items;
    for (std::size_t count = test::below(12); count != 0; --count) {
      const std::size_t level = items.empty() ? 0 : test::below(items.back().first + 2);
      items.emplace_back(level, test::someOf({"a", " ", "\t", "\n", "|", "\\"}, 4));
    }
    std::string text;
    for (std::size_t i = 0; i < items.size(); ++i) {
      appendOutlineItem(text, items[i].first, items[i].second,
                        i + 1 < items.size() && items[i + 1].first > items[i].first);
    }
    std::vector<std::pair<std::size_t, std::string>> read;
    for (const OutlineItem& item : parseOutline(text, 20)) read.emplace_back(item.level, item.text);
    RC_ASSERT(read == items);
  }));
}

TEST(Outline, MarksOnlyWhatWouldBeMisread) {
  std::string text;
  for (const char* value : {"\\section", "|x", "\tx", "| x", "\nx\n"})
    appendOutlineItem(text, 0, value, false);
  EXPECT_EQ(text, "\\section\n|x\n\\\tx\n\\| x\n\\\n| x\n|\n");
}

TEST(Outline, RefusesWithTheLine) {
  const auto refusal = [](const char* part) {
    return testing::ThrowsMessage<Refused>(testing::HasSubstr(part));
  };
  EXPECT_THAT([] { parseOutline("a\n| b\n\n\t\tc\n", 9); }, refusal("line 4 skips a level"));
  EXPECT_THAT([] { parseOutline("a\n\tb\n", 0); }, refusal("line 2"));
  EXPECT_THAT([] { parseOutline("| a\n", 9); }, refusal("line 1 continues nothing"));
}

TEST(Outline, ABlankLineThatLostItsTabsKeepsItsLevel) {
  Outline saved = parseOutline("a\n\tb\n\nc\n\n\td\n", 9);
  matchOutlines(parseOutline("a\n\tb\n\t\nc\n\td\n", 9), saved);
  EXPECT_EQ(saved[2].level, 1U);
  EXPECT_EQ(saved[4].level, 1U);
}

TEST(OutlineMatch, ChangesAmongEqualLinesLeaveTheOthersInPlace) {
  EXPECT_THAT(originsOf("x\nx\nx\nx\nx\nx\n", "x\ny\nx\nx\nz\nx\n"), ElementsAre(0, 1, 2, 3, 4, 5));
  EXPECT_THAT(originsOf("\n\n\n\n", "\n\nnew\n\n\n"), ElementsAre(0, 1, -1, 2, 3));
  EXPECT_THAT(originsOf("a\nx\n\tx\nx\n", "a\nx\nx\n"), ElementsAre(0, 1, 3));
}

TEST(OutlineMatch, EqualLinesMoveWithTheirBlocks) {
  EXPECT_THAT(originsOf("a\n\nb\n\n", "b\n\na\n\n"), ElementsAre(2, 3, 0, 1));
  EXPECT_THAT(originsOf("o\na\n\nb\np\n\nq\n", "o\n\nb\np\na\n\nq\n"), ElementsAre(0, 2, 3, 4, 1, 5, 6));
}

TEST(OutlineMatch, AChangedLineIsToldFromANewOneBesideIt) {
  EXPECT_THAT(originsOf("a\nthe quick brown fox\nb\n", "a\nsomething else\nthe quick red fox\nb\n"),
              ElementsAre(0, -1, 1, 2));
}

TEST(OutlineMatch, ALineThatIsMovedAndChangedKeepsItsNode) {
  EXPECT_THAT(originsOf("the quick brown fox\na\nb\n", "a\nb\nthe quick brown foxes\n"),
              ElementsAre(1, 2, 0));
}

TEST(OutlineMatch, ARewrittenHeadingMovesWithTheLinesBelowIt) {
  EXPECT_THAT(originsOf("Tides\n\tebb\nLights\n\tred\nBuoys\n\tbell\n",
                        "BXXys\n\tbell\nTXdXs\n\tebb\nLXghts\n\tred\n"),
              ElementsAre(4, 5, 0, 1, 2, 3));
}

TEST(OutlineMatch, TheFirstPieceOfASplitOrAJoinKeepsTheNode) {
  EXPECT_THAT(originsOf("one two three four five\n", "one\ntwo three four five\n"), ElementsAre(0, -1));
  EXPECT_THAT(originsOf("one\ntwo three four five\n", "one two three four five\n"), ElementsAre(0));
}

}  // namespace
}  // namespace relicfs
