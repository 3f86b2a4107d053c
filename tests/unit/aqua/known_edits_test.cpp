// Saves of the text whose truth is known.
#include "relicfs/formats/aqua.h"
#include "support/notation_edits.h"

namespace relicfs::aqua {
namespace {

const test::StringList stringList{"log.list:\n", "\t.txt = ", "log.list"};

TEST(AquaKnownEdits, GeneratedLinesKeepTheirObjects) { test::judgeGeneratedList(format(), stringList); }

TEST(AquaKnownEdits, LinesOfTheCorpusKeepTheirObjects) {
  if (test::corpusPath("aqua").empty()) GTEST_SKIP() << "the corpus is not here";
  test::judgeCorpusList(format(), stringList, test::corpusPath("aqua"));
}

}  // namespace
}  // namespace relicfs::aqua
