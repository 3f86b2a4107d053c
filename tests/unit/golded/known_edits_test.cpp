// Saves of the text whose truth is known.
#include "relicfs/formats/golded.h"
#include "support/notation_edits.h"

namespace relicfs::golded {
namespace {

const test::StringList stringList{"1:\n", "\t7 = ", ""};

TEST(GoldedKnownEdits, GeneratedLinesKeepTheirObjects) { test::judgeGeneratedList(format(), stringList); }

TEST(GoldedKnownEdits, LinesOfTheCorpusKeepTheirObjects) {
  if (test::corpusPath("golded").empty()) GTEST_SKIP() << "the corpus is not here";
  test::judgeCorpusList(format(), stringList, test::corpusPath("golded"));
}

}  // namespace
}  // namespace relicfs::golded
