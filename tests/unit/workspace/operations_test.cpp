// The stateful fuzzer's rules, on seeded random calls. RELICFS_SEEDS gives a number of series to run instead,
// and RELICFS_SEED the one series to run alone.
#include "operations.h"

#include <gtest/gtest.h>

#include <random>

#include "support/files.h"

namespace relicfs::test {
namespace {

class RandomCalls : public testing::TestWithParam<std::size_t> {};

void runSeries(const std::string& sample, Names names) {
  const char* wanted = std::getenv("RELICFS_SEEDS");
  const unsigned long seeds = wanted != nullptr ? std::stoul(wanted) : 20;
  const char* only = std::getenv("RELICFS_SEED");
  const unsigned long first = only != nullptr ? std::stoul(only) : 0;
  for (unsigned long seed = first; seed < (only != nullptr ? first + 1 : seeds); ++seed) {
    std::mt19937 chance(seed);
    // A step takes about four choices.
    std::vector<unsigned char> choices(seed % 10 == 9 ? 1200 : 20 + seed % 10 * 15);
    for (unsigned char& choice : choices) choice = static_cast<unsigned char>(chance());
    EXPECT_NO_THROW(runOperations(sample, choices, names)) << sample << ", seed " << seed;
  }
}

TEST_P(RandomCalls, KeepEveryRule) { runSeries(formatSamples()[GetParam()].sample, Names::plain); }

TEST_P(RandomCalls, KeepEveryRuleWithLabels) {
  runSeries(formatSamples()[GetParam()].sample, Names::labelled);
}

INSTANTIATE_TEST_SUITE_P(EachFormat, RandomCalls, testing::Range(std::size_t{0}, formatSamples().size()),
                         [](const auto& row) { return formatSamples()[row.param].format; });

}  // namespace
}  // namespace relicfs::test
