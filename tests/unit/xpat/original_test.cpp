// What XPAT itself needs of the files that we write, and what we tell the user of its indexes.
#include "fixture.h"
#include "relicfs/store/path.h"
#include "support/plain_tree.h"

namespace relicfs::xpat::fixture {
namespace {

using testing::EndsWith;

const std::string rebuild = ": cd /home/db/index && xpatbld -D t.dd";

std::string fileBlock(const std::string& name) {
  return fmt::format("<File><SysName>{}</SysName><ModDate>8</ModDate></File>", name);
}

// A database with Fast-Find files, and a .fri file for its set A.
Files withFastIndexes() {
  Files files = tagged("<A>one</A> <B>two</B>");
  std::string& bytes = files[dictionaryPath];
  bytes = replaced(bytes, "<Index>",
                   fmt::format("<Index><FastFind><FastFindIndex>{}</FastFindIndex><FastFindCompression>{}"
                               "</FastFindCompression><FastFindWordList>{}</FastFindWordList></FastFind>",
                               fileBlock("t.ffc"), fileBlock("t.ffi"), fileBlock("t.ffw")));
  bytes = replaced(bytes, "<Name>A<", "<FastRegion>" + fileBlock("A.fri") + "</FastRegion><Name>A<");
  bytes = replaced(bytes, "<ModDate>7<", "<ModDate>0<");
  return files;
}

Time at(int seconds) { return Time(std::chrono::seconds(seconds)); }

TEST(Indexes, AnEditedTextNeverHasItsModDate) {
  for (const auto& [now, given] : {std::pair(1234, 1234), {0, -2}, {1, -1}}) {
    Opened db(tagged("<P>abc</P>"));
    db.replace("text", "abc", "xyz");
    const SavePlan plan = db.commit(at(now));
    ASSERT_EQ(plan.size(), 1);
    EXPECT_EQ(plan[0].path, textPath);
    EXPECT_EQ(plan[0].modified, at(given));
  }
}

TEST(Indexes, ATextThatIsAsItWasGetsItsDateBack) {
  Opened db(withFastIndexes());
  db.replace("text", "one", "three");
  db.save();
  db.replace("text", "three", "one");
  EXPECT_EQ(db.commit(at(2000)).at(0).modified, at(0));
  EXPECT_THAT(db.document->partingAdvice(parentPath(dictionaryPath)), IsEmpty());
}

TEST(Indexes, ATextEditLeavesAllOfThemStale) {
  Opened db(withFastIndexes());
  EXPECT_THAT(db.document->partingAdvice(parentPath(dictionaryPath)), IsEmpty());
  EXPECT_THAT(db.document->report().oddities, IsEmpty());
  db.replace("text", "two", "six");
  db.save();
  EXPECT_THAT(db.document->partingAdvice(parentPath(dictionaryPath)),
              ElementsAre(EndsWith(rebuild), AllOf(HasSubstr("t.ffc, t.ffi, t.ffw"), HasSubstr("<FastFind>")),
                          AllOf(HasSubstr("A.fri of the set A"), HasSubstr("<FastRegion>"))));
  EXPECT_THAT(db.log(), AllOf(HasSubstr(rebuild), HasSubstr("t.ffc"), HasSubstr("A.fri")));
}

TEST(Indexes, AnEditOfASetLeavesOnlyItsOwnStale) {
  Opened db(withFastIndexes());
  db.write("regions/B/ranges", "0 1\n");
  db.write("regions/A/description", "new\n");
  EXPECT_THAT(db.document->partingAdvice(parentPath(dictionaryPath)), IsEmpty());
  db.write("regions/A/ranges", "0 1\n");
  EXPECT_THAT(db.document->partingAdvice(parentPath(dictionaryPath)),
              ElementsAre(HasSubstr("A.fri of the set A is stale")));
  db.remove("regions/A");
  EXPECT_THAT(db.document->partingAdvice(parentPath(dictionaryPath)), IsEmpty());
}

TEST(Indexes, CheckKnowsWhatARebuildHasLeftBehind) {
  Files files = withFastIndexes();
  files[dictionaryPath] = replaced(files[dictionaryPath], "<ModDate>0<", "<ModDate>9<");
  EXPECT_THAT(Opened(files).document->report().oddities,
              ElementsAre(AllOf(StartsWith("the word index is older"), EndsWith(rebuild)),
                          HasSubstr("t.ffw are older than the text"), HasSubstr("A is older than the text")));
}

TEST(Indexes, ABareFileHasNoCommandToGive) {
  Opened db(tagged("<A>one</A>"), regionPath, {.text = textPath});
  db.replace("text", "one", "two");
  EXPECT_THAT(db.document->partingAdvice(parentPath(dictionaryPath)),
              ElementsAre(HasSubstr("xpatbld -D on each dictionary")));
}

Files packedAs(const std::string& name, const Tree& tree) {
  return packedFiles(*test::plainTree(tree), name);
}

TEST(Indexes, APackedDictionaryHasOneToBuild) {
  const Files files = packedAs("n.dd", {});
  EXPECT_THAT(
      files.at("/new/n.dd"),
      AllOf(HasSubstr("<Index>\n      <Name></Name>\n      <File>\n        <SysName>n.idx<"),
            HasSubstr("<IndexPt> &ISO_printable.</IndexPt>"), HasSubstr("<From>Q</From><To>q</To>"),
            HasSubstr("<From>&amp.</From><To> </To>"), HasSubstr("<IntegrityCheck>0</IntegrityCheck>")));
  EXPECT_THAT(Opened(files, "/new/n.dd").document->report().oddities, IsEmpty());
}

TEST(Literals, NamesAndPathsAreWrittenRaw) {
  Opened db(tagged("<A>one</A>"));
  db.move("regions/A", "regions/R&D");
  db.makeSet("a>b");
  EXPECT_THAT(db.reopened().list("regions"), ElementsAre("R&D", "a>b"));
  EXPECT_THAT(db.inputs->files[dictionaryPath], AllOf(HasSubstr("<Name>R&D<"), HasSubstr("<Name>a>b<")));
  EXPECT_THAT(
      packedAs("R&D.dd", {{"text", "ab"}, {"regions/Q&A/ranges", "0 1"}}).at("/new/R&D.dd"),
      AllOf(HasSubstr(">R&D.txt<"), HasSubstr(">R&D.rgn<"), HasSubstr(">R&D.idx<"), HasSubstr(">Q&A<")));
}

TEST(Literals, WhatWouldBeMisreadIsRefused) {
  Opened db(tagged("<A>one</A>"));
  EXPECT_THAT(failureOf([&] { db.makeSet("a<b"); }), HasSubstr("holds <"));
  EXPECT_THAT(failureOf([&] { db.move("regions/A", "regions/a%3Cb"); }), HasSubstr("holds <"));
  EXPECT_THAT(failureOf([&] { db.makeSet("a&amp.b"); }), HasSubstr("read as an escape"));
  EXPECT_THAT(failureOf([] { packedAs("a<b.dd", {}); }), HasSubstr("holds <"));
  EXPECT_THAT(failureOf([] { packedAs("a&lt.dd", {}); }), HasSubstr("read as an escape"));
  EXPECT_THAT(failureOf([] { packedAs("n.dd", {{"regions/a<b/ranges", ""}}); }), StartsWith("regions/a<b: "));
}

TEST(Literals, EscapedOnesAreReadReportedAndMendedByRenaming) {
  Opened db({{dictionaryPath, dictionary(entry("R&amp.D", "a&lt.b.rgn", 0, 2), "a&amp.b.txt")},
             {"/home/db/index/a<b.rgn", pointerFile({0, 2})},
             {"/home/db/index/a&b.txt", "one"}});
  EXPECT_THAT(db.texts("R&D"), ElementsAre("one"));
  EXPECT_TRUE(db.document->report().identical);
  EXPECT_THAT(
      db.document->report().oddities,
      ElementsAre(EndsWith("name R&amp.D"), EndsWith("name a&amp.b.txt"), EndsWith("name a&lt.b.rgn")));
  db.move("regions/R&D", "regions/other");
  db.move("regions/other", "regions/R&D");
  db.makeSet("new");
  db.save();
  EXPECT_THAT(db.inputs->files[dictionaryPath], AllOf(HasSubstr("<Name>R&D<"), HasSubstr("<SysName>t.rgn<")));
}

TEST(PlainFiles, SeveralAreReported) {
  Files files = database("one", {});
  files["/home/db/index/u.txt"] = "two";
  files[dictionaryPath] = replaced(files[dictionaryPath], "</Files>", fileBlock("u.txt") + "</Files>");
  const Opened db(files);
  EXPECT_EQ(db.read("text"), "onetwo");
  EXPECT_THAT(db.document->report().oddities,
              ElementsAre("XPAT reads only the first of the 2 files of the text, t.txt"));
  EXPECT_THAT(db.log(), HasSubstr("reads only the first"));
}

}  // namespace
}  // namespace relicfs::xpat::fixture
