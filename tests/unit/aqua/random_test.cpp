#include <random>

#include "expectations.h"
#include "random_edits.h"

namespace relicfs::aqua {
namespace {

using namespace spell;

void editAtRandom(const std::string& bytes) {
  std::size_t made = 0;
  for (unsigned seed = 0; seed < 10; ++seed) {
    // --gtest_shuffle gives other seeds.
    const unsigned offset =
        GTEST_FLAG_GET(shuffle) ? testing::UnitTest::GetInstance()->random_seed() * 10 : 0;
    SCOPED_TRACE(seed + offset);
    std::mt19937 random(seed + offset);
    Opened opened(bytes);
    RandomEdits edits(opened, [&](std::size_t count) { return random() % count; });
    for (int i = 0; i < 80; ++i) ASSERT_NO_THROW(made += edits.step() ? 1 : 0);
    const Opened saved(opened.saved());
    EXPECT_TRUE(saved.document->report().identical);
    EXPECT_EQ(Opened(saved.packed()).graph(), saved.graph());
  }
  EXPECT_GT(made, 150U);
}

TEST(RandomEdits, OfTheSample) { editAtRandom(sample()); }
TEST(RandomEdits, OfATangle) { editAtRandom(tangle()); }
TEST(RandomEdits, OfThePublishedLayout) {
  editAtRandom(stream('{' + u32(33) + u32(1) + u32(1) + '[' + u32(1).substr(2) + "x~" + atom(34, "1") +
                      std::string(2, '\0') + '}'));
}
TEST(RandomEdits, OfPairs) { editAtRandom(stream('{' + u32(33) + u32(1) + atom(34, "1") + "N}")); }

// `rm -r` removes each entry, and the workspace then undoes that and removes the folder.
TEST(RandomEdits, RemovalsAreUndoneInReverse) {
  for (unsigned seed = 0; seed < 40; ++seed) {
    std::mt19937 random(seed);
    Opened opened(tangle());
    const Tree before = opened.tree();
    std::vector<Undo> undos;
    for (Tree tree = before; tree.size() > 1; tree = opened.tree()) {
      undos.push_back(
          opened.remove(std::next(tree.begin(), static_cast<int>(1 + random() % (tree.size() - 1)))->first));
    }
    for (; !undos.empty(); undos.pop_back()) ASSERT_TRUE(undos.back()(opened.changes)) << seed;
    EXPECT_EQ(opened.tree(), before);
    EXPECT_EQ(opened.saved(), tangle());
  }
}

}  // namespace
}  // namespace relicfs::aqua
