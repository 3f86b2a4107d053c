// Edits of ranges, descriptions and sets.
#include "fixture.h"
#include "relicfs/tree/model/error.h"

namespace relicfs::xpat::fixture {
namespace {

Files twoSets() { return database("zero one two three", {{"A", {0, 3, 5, 7, 9, 11}}, {"B", {13, 17}}}); }

TEST(Ranges, ChangeOnlyTheCountAndTheLaterOffsets) {
  Opened db(twoSets());
  db.write("regions/A/ranges", "\xEF\xBB\xBF\r\n 0\t+3 \r\n\r\n009   0x11");
  EXPECT_THAT(db.texts("A"), ElementsAre("zero", "two three"));
  db.save();
  EXPECT_EQ(db.inputs->files, database("zero one two three", {{"A", {0, 3, 9, 17}}, {"B", {13, 17}}}));
}

TEST(Ranges, ABadLineIsRefusedWithItsNumberAlreadyAtWrite) {
  Opened db(twoSets());
  const Tree causes{
      {"7 5", "reversed"}, {"5 4", "reversed"},   {"5 18", "past the end"}, {"5 4294967295", "past the end"},
      {"5", "1 field"},    {"1 2 3", "3 fields"}, {"junk", "not a number"}, {"-1 2", "not a number"}};
  for (const auto& row : causes) {
    const std::string bytes = "0 3\n\n" + row.first + "\n";
    const auto matcher = AllOf(StartsWith("line 3: "), HasSubstr(row.second));
    EXPECT_THAT(failureOf([&] { db.write("regions/A/ranges", bytes); }), matcher);
    EXPECT_THAT(failureOf([&] { db.folder("regions/A")->screen("ranges", bytes); }), matcher);
  }
  EXPECT_THAT(failureOf([&] { db.folder("regions/A")->screen("ranges", "0 3\n4 x"); }),
              StartsWith("line 2: "));
  std::string longer;
  for (int i = 0; i < 9000; ++i) longer += "10 17\r\n";
  for (std::size_t cut = 0; cut < 9; ++cut)
    db.folder("regions/A")->screen("ranges", longer.substr(0, longer.size() - cut));
  EXPECT_THAT(failureOf([&] { db.folder("regions/A")->screen("ranges", longer + "3 1\n"); }),
              StartsWith("line 9001: "));
}

TEST(Ranges, AnOddRangeThatIsThereSurvivesASave) {
  Opened db(database("0123456789", {{"A", {2, unclosed, 5, 4, 8, 30}}}));
  db.write("regions/A/ranges", "0 1\n" + db.read("regions/A/ranges"));
  EXPECT_EQ(db.reopened().read("regions/A/ranges"), "0 1\n2 4294967295\n5 4\n8 30\n");
}

TEST(Ranges, DisorderIsKeptAndLogged) {
  Opened db(twoSets());
  db.write("regions/B/ranges", "13 17\n0 3\n");
  EXPECT_THAT(db.texts("B"), ElementsAre("three", "zero"));
  EXPECT_THAT(db.log(), HasSubstr("ascend"));
}

TEST(Regions, RemovingOneLeavesItsTextAndTheOtherNames) {
  Opened db(twoSets());
  const Undo undo = db.remove("regions/A/002.txt");
  EXPECT_THAT(db.list("regions/A"), ElementsAre("description", "001.txt", "003.txt", "ranges"));
  EXPECT_FALSE(db.write("regions/A/ranges", "0 3\n9 11\n"));
  EXPECT_THAT(db.save(), ElementsAre(regionPath, dictionaryPath));
  db.write("regions/A/001.txt", "nought");
  db.folder("regions/A")->screen("002.txt", "uno");
  EXPECT_TRUE(db.undo(undo));
  EXPECT_THAT(db.texts("A"), ElementsAre("nought", "one", "two"));
  EXPECT_THAT(failureOf([&] { db.folder("regions/A")->screen("009.txt", "x"); }), HasSubstr("`ranges`"));
}

TEST(Regions, WhatARemovedOneHeldTakesItsPlaceInStructure) {
  Opened db(tagged("<A>1</A><A><B><C>2</C></B><B>3</B></A><A>4</A>"));
  db.remove("regions/A/002.txt");
  EXPECT_THAT(db.list("structure"), ElementsAre("001-A", "002.001-B", "002.003-B", "003-A"));
  EXPECT_EQ(db.read("structure/002.001-B/001-C/text"), "<C>2</C>\n");
}

TEST(Regions, MoveWithinAndBetweenSets) {
  Opened db(twoSets());
  const NodePtr held = db.node("regions/A/002.txt");
  EXPECT_TRUE(db.move("regions/A/002.txt", "regions/B/0.5-one.txt"));
  EXPECT_TRUE(db.move("regions/A/001.txt", "regions/A/003-last.txt"));
  EXPECT_EQ(db.node("regions/B/0.5-one.txt")->id(), held->id());
  EXPECT_EQ(held->asValue()->read(), "one\n");
  EXPECT_THAT(db.reopened().texts("A"), ElementsAre("two", "zero"));
  EXPECT_THAT(db.reopened().texts("B"), ElementsAre("one", "three"));
}

TEST(Sets, AreMadeRenamedAndRemovedWithoutGaps) {
  Opened db(twoSets());
  db.makeSet("a &new%2Fone>");
  db.write("regions/a &new%2Fone>/ranges", "5 11");
  EXPECT_TRUE(db.move("regions/B", "regions/C"));
  db.remove("regions/A");
  const Opened again = db.reopened();
  EXPECT_THAT(again.list("regions"), ElementsAre("C", "a &new%2Fone>"));
  EXPECT_THAT(again.texts("a &new%2Fone>"), ElementsAre("one two"));
  EXPECT_EQ(db.inputs->files[regionPath], pointerFile({13, 17, 5, 11}));
  EXPECT_THAT(failureOf([&] { db.makeSet("%43"); }), HasSubstr("has that name"));
}

TEST(Sets, TheFirstGetsAFileOfItsOwnThatOverwritesNothing) {
  Files files{{dictionaryPath, "<DB>\r\n<Text></Text>\r\n<Indices></Indices>\r\n<Locks></Locks></DB>"},
              {regionPath, "another's"}};
  Opened db(files);
  db.makeSet("A");
  db.write("regions/A/ranges", "1 2");
  EXPECT_EQ(db.reopened().read("regions/A/ranges"), "1 2\n");
  EXPECT_EQ(db.inputs->files[regionPath], "another's");
  EXPECT_THAT(db.inputs->files[dictionaryPath], HasSubstr("<SysName>t-2.rgn</SysName>\r\n"));
  EXPECT_THAT(db.inputs->files[dictionaryPath], HasSubstr("</Regions>\r\n<Locks>"));
}

TEST(Sets, ACopyMayBringItsFilesFirstAndNeverChangesTheText) {
  Opened db(twoSets());
  db.makeSet("COPY");
  EXPECT_THROW(db.write("regions/COPY/003.txt", "two\n"), NotYet);
  EXPECT_THROW(db.write("regions/COPY/002.txt", "uno\n"), NotYet);
  db.write("regions/COPY/ranges", "5 7\n9 11\n");
  EXPECT_FALSE(db.write("regions/COPY/003.txt", "two\n"));
  EXPECT_THAT(failureOf([&] { db.write("regions/COPY/002.txt", "uno\n"); }), HasSubstr("another text"));
  db.write("regions/COPY/003.txt", "due\n");
  EXPECT_EQ(db.read("text"), "zero one due three");
  db.write("regions/COPY/003.txt", "two\n");
  EXPECT_EQ(db.read("text"), "zero one two three");
}

TEST(Sets, ACopyThatBringsRangesFirstHasTheNamesOfItsOriginal) {
  Opened db(twoSets());
  db.remove("regions/A/001.txt");
  db.makeSet("COPY");
  db.write("regions/COPY/ranges", db.read("regions/A/ranges"));
  EXPECT_THAT(db.list("regions/COPY"), ElementsAre("002.txt", "003.txt", "ranges"));
  EXPECT_EQ(db.read("regions/COPY/002.txt"), "one\n");
}

TEST(Descriptions, AreOptionalAndEscaped) {
  Opened db(twoSets());
  db.write("regions/A/description", "a <b> & c\n\td\n");
  db.remove("regions/B/description");
  EXPECT_THAT(db.save(), ElementsAre(dictionaryPath));
  EXPECT_EQ(db.inputs->files[dictionaryPath],
            replaced(replaced(twoSets()[dictionaryPath], "about A", "a &lt.b&gt. &amp. c&newline.&tab.d"),
                     "about B", ""));
  EXPECT_EQ(db.reopened().tree(), db.tree());
  EXPECT_THAT(failureOf([&] { db.folder("regions/A")->screen("description", std::string("a\0b", 3)); }),
              HasSubstr("U+0000"));
}

TEST(Restoring, RangesThatComeBeforeTheirTextAreNotMovedAgain) {
  Opened db(twoSets());
  const Tree original = db.tree();
  db.write("text", "well, zero ones two three");
  db.write("regions/B/ranges", original.at("regions/B/ranges"));
  db.write("regions/A/002.txt", "one");
  const Tree halfway = db.tree();
  EXPECT_TRUE(db.undo(db.write("text", original.at("text"))));
  EXPECT_EQ(db.tree(), halfway);
  db.write("text", original.at("text"));
  EXPECT_EQ(db.tree(), original);
  EXPECT_EQ(db.reopened().tree(), original);
}

TEST(Restoring, DoesNotBringBackARegionThatWasRemovedSince) {
  Opened db(twoSets());
  db.write("regions/A/ranges", "0 3\n");
  db.write("regions/A/ranges", "0 3\n5 7\n9 11\n");
  db.remove("regions/A/002.txt");
  db.replace("text", "zero", "nought");
  db.replace("text", "nought", "zero");
  EXPECT_THAT(db.texts("A"), ElementsAre("zero", "two"));
}

}  // namespace
}  // namespace relicfs::xpat::fixture
