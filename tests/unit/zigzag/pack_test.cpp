#include "fixture.h"
#include "support/files.h"
#include "support/plain_tree.h"

namespace relicfs::zigzag {
namespace {

SpaceFiles packed(Folder& tree) {
  SpaceFiles files;
  for (const FileChange& change : format().pack(tree, "space", {})) {
    EXPECT_FALSE(change.append);
    files[change.path] = joinPieces(change.content);
  }
  return files;
}

void expectRoundTrip(const SpaceFiles& files) {
  const Opened space(files);
  const Opened copy(packed(*space.document->root()));
  EXPECT_EQ(copy.cells(), space.cells());
  for (const char* folder : {"dimensions", "scrolls"}) {
    EXPECT_EQ(test::contents(test::snapshot(copy.folder(folder))),
              test::contents(test::snapshot(space.folder(folder))));
  }
  EXPECT_THAT(copy.list("versions"), ElementsAre("2"));
  EXPECT_TRUE(copy.document->report().identical);
}

TEST(Pack, KeepsTheSample) { expectRoundTrip(filesIn(test::samplePath("planets"))); }

TEST(Pack, KeepsOddTextsIdsAndDimensions) {
  SpaceFiles files = smallSpace();
  addRun(
      files, "CONTENT", 3,
      {{"s", "2", "\xEF\xBB\xBFmark\r\n\r"}, {"s", "3", "\n"}, {"S", "4", "gone.1:gone.2"}, {"s", "1", ""}});
  addRun(files, "d.version", 3, {{"c", "007", "5@far"}, {"c", "5@far", "version:2.1"}});
  expectRoundTrip(files);
}

TEST(Pack, KeepsTheCorpus) {
  if (test::corpusPath("zigzag").empty()) GTEST_SKIP() << "the corpus is not here";
  for (const std::string name : {"churn", "default", "default-edited", "failed-save", "failed-save-resumed",
                                 "features", "old-scroll"}) {
    SCOPED_TRACE(name);
    const SpaceFiles files = filesIn(test::corpusPath("zigzag/" + name));
    EXPECT_TRUE(Opened(files).document->report().identical);
    expectRoundTrip(files);
  }
}

TEST(Pack, AnEmptyTreeGivesWhatTheOriginalExpects) {
  const Opened space(packed(*test::plainTree({})));
  EXPECT_EQ(space.read("home/text"), "HOME\n");
  EXPECT_EQ(space.read("home/d.gzz-space-version+/text"), "2\n");
  EXPECT_EQ(space.read("dimensions/d.masterdim/1/outline.txt"), "HOME\nd.gzz-space-version\nd.masterdim\n");
  EXPECT_THAT(space.document->report().oddities, IsEmpty());
}

TEST(Pack, TakesALinkFromEitherEndOrFromItsRank) {
  const Opened space(packed(*test::plainTree({{"cells/7/text", "seven"},
                                              {"cells/7/d.1-", "-> ../../home"},
                                              {"cells/moon/text", "Moon\n"},
                                              {"cells/moon/accursed", "-> ../7/"},
                                              {"dimensions/d.2/any/10", "-> ../../../cells/7"},
                                              {"dimensions/d.2/any/9", "-> ../../../cells/moon"},
                                              {"dimensions/d.2/any/ring", ""}})));
  EXPECT_EQ(space.read("home/d.1+/text"), "seven\n");
  EXPECT_EQ(space.target("cells/8/accursed"), "../7");
  EXPECT_THAT(space.rank("dimensions/d.2/8"), ElementsAre("8", "7"));
  EXPECT_EQ(space.target("cells/7/d.2+"), "../8");
  for (const char* line : {"\nd.1\n", "\nd.2\n", "\nd.cursor\n"}) {
    EXPECT_THAT(space.read("dimensions/d.masterdim/1/outline.txt"), HasSubstr(line));
  }
}

TEST(Pack, NamesThePathOfWhatDoesNotFit) {
  const Tree sound{{"cells/2/text", "two\n"},        {"cells/2/d.1+", "-> ../3"},
                   {"cells/2/d.clone+", "-> ../3"},  {"cells/2/d.cursor+", "-> ../3"},
                   {"cells/3/text", "-> ../2/text"}, {"cells/4/span", "text.0:text.1"},
                   {"scrolls/text/text", "abc"},     {"dimensions/d.1/2/001", "-> ../../../cells/2"}};
  EXPECT_EQ(failureOf([&] { packed(*test::plainTree(sound)); }), "");
  const std::vector<std::pair<std::string, std::string>> faults{
      {"notes", ""},
      {"home", "-> cells/2"},
      {"cells/5", "a file"},
      {"cells/2/text~", ""},
      {"cells/2/id", "9"},
      {"cells/2/text", std::string(70'000, 'x')},
      {"cells/2/d.2+", "-> ../99"},
      {"cells/2/d.2+", "-> /cells/3"},
      {"cells/2/d.2+", "-> ../../../cells/3"},
      {"cells/2/d.2+", "3"},
      {"cells/2/CONTENT+", "-> ../3"},
      {"cells/4/d.1+", "-> ../3"},
      {"cells/3/text", "edited"},
      {"cells/3/text", "-> ../4/text"},
      {"cells/3/accursed", "-> ../4"},
      {"cells/4/text", "edited"},
      {"cells/4/span", "junk"},
      {"dimensions/d.1/2/002", "-> ../../../cells/4"},
      {"dimensions/d.1/2/ring", "yes"},
      {"dimensions/d.1/2/outline.txt", "edited\n"},
      {"dimensions/d.1/2/last", "-> ../../../cells/3"},
      {"scrolls/text/more", ""}};
  for (const auto& [path, content] : faults) {
    Tree tree = sound;
    tree[path] = content;
    EXPECT_THAT(failureOf([&] { packed(*test::plainTree(tree)); }), StartsWith(path + ": "));
  }
}

}  // namespace
}  // namespace relicfs::zigzag
