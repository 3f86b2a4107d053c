// Tests the scanner, the printer and the matcher of the notation that GoldED and AqUa share.
#include "relicfs/tree/notation/notation.h"

#include <gmock/gmock.h>

#include "support/opened.h"

namespace relicfs {
namespace {

// For each new line the number of its old one, or 0; negative if it does not stay in its place.
std::vector<int> notatedOrigins(std::string_view before, std::string_view after) {
  std::vector<int> numbers;
  for (const LineOrigin& origin : matchNotatedLines(NotatedLines(before), NotatedLines(after)))
    numbers.push_back(origin.line == noLine ? 0 : static_cast<int>(origin.line) * (origin.stays ? 1 : -1));
  return {numbers.begin() + 1, numbers.end()};
}

TEST(Notation, StringsAreSpeltAsInJson) {
  const std::string text("a\"\\/\n\t\0\x7F\u0085é\u202E😀", 19);
  std::string out;
  appendQuoted(out, text);
  EXPECT_EQ(out, R"("a\"\\/\n\t\u0000\u007f\u0085é\u202e😀")");
  EXPECT_EQ(LineScanner(out).quoted(), text);
  EXPECT_EQ(LineScanner(R"("\/\ud83d\uDE00")").quoted(), "/😀");
  for (const char* bad :
       {R"("\ud83d")", R"("\ude00\ud83d")", R"("\x41")", R"("\u12")", "\"open", "\"\t\"", "\"\\"})
    EXPECT_THROW(LineScanner(bad).quoted(), Refused) << bad;
}

TEST(Notation, SpacesIndentOnlyWhereNoTabsDo) {
  EXPECT_EQ(NotatedLines("a:\n  b:\n\n    c \n")[3].depth, 3U);
  EXPECT_EQ(NotatedLines("a:\n\tb:\n\t c\n")[3].depth, 2U);
  for (const char* bad :
       {"a:\n\tb:\n    c\n", "a:\n\tb:\n\t  c\n", "a:\n  b:\n\tc\n", "a:\n  b:\n   c\n", "a:\nb:\n\t\tc"})
    EXPECT_THAT(test::failureOf([&] { NotatedLines{bad}; }), testing::StartsWith("line 3: "));
}

TEST(Notation, ABranchThatIsPutBeforeItsLikeIsTheNewOne) {
  EXPECT_THAT(notatedOrigins("7:\n\ta = 1\n", "7:\n\ta = 2\n7:\n\ta = 1\n"),
              testing::ElementsAre(0, 0, 1, 2));
}

TEST(Notation, ValuesThatSwapAreChangedInPlace) {
  EXPECT_THAT(notatedOrigins("p:\n\ta = 1\nq:\n\ta = 2\n", "p:\n\ta = 2\nq:\n\ta = 1\n"),
              testing::ElementsAre(1, 2, 3, 4));
}

TEST(Notation, LinesAreFollowedWhenTheyMoveOrAreRenamed) {
  EXPECT_THAT(notatedOrigins("a = 1\nb = 2\nc = 3\n", "b = 2\nc = 3\na = 1\n"),
              testing::ElementsAre(2, 3, -1));
  EXPECT_THAT(notatedOrigins("a:\n\tb = 2\n", "w:\n\ta:\n\t\tb = 2\n"), testing::ElementsAre(0, -1, 2));
  EXPECT_THAT(notatedOrigins("a:\n\tb = 2\nc = 3\n", "x:\n\tb = 2\ny = 3\n"), testing::ElementsAre(1, 2, 3));
}

TEST(Notation, ALineThatGoesIsNotOneThatComesElsewhere) {
  EXPECT_THAT(notatedOrigins("a = 1\nb = 2\nc = 3\n", "b = 2\nc = 3\nz = 9\n"),
              testing::ElementsAre(2, 3, 0));
}

}  // namespace
}  // namespace relicfs
