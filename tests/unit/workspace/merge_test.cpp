#include "relicfs/tree/match/merge.h"

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "relicfs/tree/model/error.h"

namespace relicfs::test {
namespace {

// Each letter is a line, and a clash gives its message.
std::string mergeLetters(std::string_view base, std::string_view ours, std::string_view theirs) {
  const auto lines = [](std::string_view letters) {
    std::string text;
    for (const char letter : letters) (text += letter) += '\n';
    return text;
  };
  try {
    std::string merged = mergeLines(lines(base), lines(ours), lines(theirs));
    std::erase(merged, '\n');
    return merged;
  } catch (const Refused& refusal) {
    return refusal.what();
  }
}

TEST(Merge, ChangesOfNeighbouringLinesBothHold) {
  EXPECT_EQ(mergeLetters("abc", "Abc", "aBc"), "ABc");
  EXPECT_EQ(mergeLetters("abc", "bc", "ac"), "c");
  EXPECT_EQ(mergeLetters("abc", "axbc", "aBc"), "axBc");
  EXPECT_EQ(mergeLetters("abc", "abcx", "abcy"), "abcyx");
}

TEST(Merge, AChangeThatBothHaveMadeIsMadeOnce) {
  EXPECT_EQ(mergeLetters("abc", "ABc", "aBc"), "ABc");
  EXPECT_EQ(mergeLetters("abc", "Abcx", "abcx"), "Abcx");
}

TEST(Merge, WhatCouldBeReadInTwoWaysIsRefusedWithItsLine) {
  EXPECT_THAT(mergeLetters("abc", "aXc", "aYc"), testing::StartsWith("line 2: "));
  EXPECT_THAT(mergeLetters("abc", "ab", "abC"), testing::StartsWith("line 3: "));
  EXPECT_THAT(mergeLetters("abcd", "ad", "abxcd"), testing::StartsWith("line 3: "));
  EXPECT_THAT(mergeLetters("abc", "abCx", "abcx"), testing::StartsWith("line 4: "));
}

TEST(Merge, ALastLineGetsItsEndWhenAnotherFollows) {
  EXPECT_EQ(mergeLines("a\nb\n", "a\nB", "a\nb\nc\n"), "a\nB\nc\n");
  EXPECT_EQ(mergeLines("a\nb", "A\nb", "a\nB"), "A\nB");
}

TEST(Merge, AnEncodingOrALineEndIsNoChangeExceptInRawBytes) {
  EXPECT_EQ(mergeSavedFiles("text", "é\nb\n", "\xE9\r\nB\r\n", "É\nb\n"), "É\nB\n");
  EXPECT_EQ(mergeSavedFiles("1.bin", "a\nb\n", "a\n\xE9\r\n", "A\nb\n"), "A\n\xE9\r\n");
}

RC_GTEST_PROP(Merge, EditsOfDifferentLinesAllHold, (const std::vector<std::uint8_t>& choices)) {
  std::string base;
  std::string sides[2];
  std::string wanted;
  for (std::size_t i = 0; i < choices.size(); ++i) {
    const std::string line = fmt::format("line {}\n", i);
    const std::string edits[] = {line, "", "changed " + line, fmt::format("split {0}more {0}", line)};
    const std::string& edited = edits[choices[i] / 2 % std::size(edits)];
    base += line;
    sides[choices[i] % 2] += edited;
    sides[1 - choices[i] % 2] += line;
    wanted += edited;
  }
  RC_ASSERT(mergeLines(base, sides[0], sides[1]) == wanted);
}

}  // namespace
}  // namespace relicfs::test
