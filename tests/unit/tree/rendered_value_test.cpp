// When a view is rendered, and which ends of a text count as untouched.
#include <gtest/gtest.h>

#include <deque>

#include "relicfs/tree/match/equal_ends.h"
#include "relicfs/tree/model/limits.h"
#include "relicfs/tree/model/rendered_value.h"
#include "relicfs/tree/text/outline.h"

namespace relicfs {
namespace {

struct CountedValue final : RenderedValue {
  explicit CountedValue(std::size_t bytes) : length(bytes) {}
  NodeId id() const override { return {}; }
  std::string render() const override {
    ++renderings;
    return std::string(length, 'x');
  }
  std::uint64_t edition() const override { return length; }

  std::size_t length;
  mutable int renderings = 0;
};

TEST(RenderedValue, OneRenderingServesTheSizeAndThePartsInAnyOrder) {
  CountedValue value(10);
  EXPECT_EQ(value.size(), 10);
  EXPECT_EQ(value.readPart(6, 6) + value.readPart(0, 6) + value.readPart(10, 6), "xxxxxxxxxx");
  EXPECT_EQ(value.size(), 10);
  EXPECT_EQ(value.renderings, 1);
  value.readPart(0, 1);
  value.length = 2;
  EXPECT_EQ(value.readPart(0, 6), "xx");
}

TEST(RenderedValue, TheLongestUnusedTextGoesButNotOneThatIsHalfRead) {
  const CountedValue large(17 * limits::mebibyte);
  large.readPart(0, 1);
  std::deque<CountedValue> values;
  for (int i = 0; i < 20; ++i) values.emplace_back(limits::mebibyte).size();
  large.readPart(1, 1);
  values.front().read();
  EXPECT_EQ(large.renderings, 1);
  EXPECT_EQ(values.front().renderings, 2);
}

TEST(EqualEnds, TheyAreWholeLinesAndDoNotOverlap) {
  EXPECT_EQ(equalEnds("a\nbc\nd\n", "a\nbxc\nd\n").middleOf("a\nbxc\nd\n"), "bxc\n");
  EXPECT_EQ(equalEnds("a\na\n", "a\na\na\n").middleOf("a\na\na\n"), "a\n");
  EXPECT_EQ(equalEnds("b\n", "ab\n").tail, 0);
  EXPECT_EQ(equalEnds("a\nb", "x\nb").tail, 1);
}

TEST(EqualEnds, TheMatcherFollowsAMoveBetweenThem) {
  Outline before(200, {0, "filler"});
  before.insert(before.begin() + 100, {{0, "same"}, {1, "one"}, {0, "same"}, {1, "two"}});
  Outline after = before;
  std::swap(after[101], after[103]);
  const LineMatch match = matchOutlines(before, after);
  EXPECT_EQ(match.origins[0], 0);
  EXPECT_EQ(match.origins[101], 103);
  EXPECT_EQ(match.origins[103], 101);
  EXPECT_EQ(match.origins[203], 203);
}

}  // namespace
}  // namespace relicfs
