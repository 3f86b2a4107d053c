// The stateful fuzzer's rules, on seeded random calls. RELICFS_SEEDS gives a number of series to run instead.
#include "operations.h"

#include <gtest/gtest.h>

#include <random>

namespace relicfs::test {
namespace {

class RandomCalls : public testing::TestWithParam<std::string_view> {};

TEST_P(RandomCalls, KeepEveryRule) {
  const char* wanted = std::getenv("RELICFS_SEEDS");
  const unsigned long seeds = wanted != nullptr ? std::stoul(wanted) : 20;
  for (unsigned long seed = 0; seed < seeds; ++seed) {
    std::mt19937 chance(seed);
    std::vector<unsigned char> choices(20 + seed % 10 * 15);
    for (unsigned char& choice : choices) choice = static_cast<unsigned char>(chance());
    EXPECT_NO_THROW(runOperations(GetParam(), choices)) << "seed " << seed;
  }
}

INSTANTIATE_TEST_SUITE_P(EachFormat, RandomCalls, testing::ValuesIn(operatedSamples));

}  // namespace
}  // namespace relicfs::test
