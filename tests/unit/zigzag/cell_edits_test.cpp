#include "fixture.h"

namespace relicfs::zigzag {
namespace {

class CellEdits : public testing::Test {
 protected:
  // Saves, and checks that the files gained just these runs, and the time.
  void expectSave(std::map<std::string, std::vector<Strings>> runs) {
    SpaceFiles expected = smallSpace();
    runs["CONTENT"].push_back({"s", "savetime", "2000000000000"});
    for (const auto& [name, records] : runs) addRun(expected, name, 3, records);
    space.save();
    EXPECT_EQ(space.files(), expected);
  }

  void expectRefusal(const std::function<void()>& edit, const std::string& cause) {
    space.save();
    const Tree before = test::contents(space.withAnnex());
    EXPECT_THAT(failureOf(edit), HasSubstr(cause));
    EXPECT_EQ(test::contents(space.withAnnex()), before);
    EXPECT_THAT(space.save(), IsEmpty());
  }

  Opened space{smallSpace()};
};

TEST_F(CellEdits, ATextIsOneRecord) {
  space.write("cells/3/text", "a\0\U0001F600\U000FD800\n"s);
  expectSave({{"CONTENT", {{"s", "3", "a\xC0\x80\xED\xA0\xBD\xED\xB8\x80\xED\xA0\x80"}}}});
}

TEST_F(CellEdits, TheSameTextHoweverSavedChangesNothing) {
  space.write("cells/3/text", "é\nx\n");
  space.save();
  space.changes = {};
  for (const std::string& bytes :
       {"é\nx"s, "é\r\nx\r\n"s, "\xEF\xBB\xBFé\nx\n"s, "\xE9\nx\n"s, "\xFF\xFE\xE9\0\n\0x\0"s}) {
    space.write("cells/3/text", bytes);
  }
  EXPECT_TRUE(space.changes.empty());
  space.write("cells/3/text", "other");
  space.write("cells/3/text", "é\nx");
  EXPECT_THAT(space.save(), IsEmpty());
}

TEST_F(CellEdits, TheLimitCountsStoredBytes) {
  space.write("cells/3/text", std::string(65'535, 'x') + '\n');
  for (const std::string& text :
       {std::string(65'536, 'x'), std::string(32'768, '\0'), std::string(200'000, 'x')}) {
    expectRefusal([&] { space.write("cells/3/text", text); }, "limit for a cell is 65535");
    expectRefusal([&] { space.folder("cells/3")->screen("text", text); }, "limit for a cell is 65535");
  }
}

TEST_F(CellEdits, RelinkingLeavesBothMapsInverses) {
  space.link("cells/2/d.1+", "cells/6");
  expectSave({{"d.1", {{"c", "2", "6"}, {"d-", "3"}}}});
  EXPECT_THAT(space.list("dimensions/d.1"), ElementsAre("2", "3"));
}

TEST_F(CellEdits, BreakingCutsBothEnds) {
  space.remove("cells/4/d.1-");
  expectSave({{"d.1", {{"d+", "3"}, {"d-", "4"}}}});
}

TEST_F(CellEdits, ATakenSideIsRefused) {
  expectRefusal([&] { space.link("cells/6/d.1+", "cells/4"); }, "cells/4/d.1- already leads to 3");
}

TEST_F(CellEdits, ALinkLeadsOnlyToACellOfThePresent) {
  expectRefusal([&] { space.link("cells/6/d.2+", "cells/7/text"); }, "must lead to a cell");
  expectRefusal([&] { space.link("cells/6/d.2+", "versions/2/space/cells/7"); }, "of the past");
}

TEST_F(CellEdits, ANewDimensionIsRegisteredAsTheOriginalDoes) {
  space.link("cells/6/my dimension-", "cells/7");
  expectSave({{"my dimension", {{"c", "7", "6"}}},
              {"d.masterdim", {{"c", "1", "10"}, {"c", "10", "8"}}},
              {"CONTENT", {{"s", "10", "my dimension"}, {"s", "nextfreeid", "11"}}}});
}

TEST_F(CellEdits, NamesThatCannotBeADimensionAreRefused) {
  for (const std::string name : {"CONTENT", "STRSCR_x", "a:b", "d.cellcreation", "a%2Fb", "%2E%2E", "%",
                                 "a%00", "%FF", "%2Ehidden", "d.version"}) {
    expectRefusal([&] { space.link("cells/6/" + name + "+", "cells/7"); }, "cannot name a dimension");
    expectRefusal([&] { space.makeFolder("dimensions/" + name); }, "cannot name a dimension");
  }
  expectRefusal([&] { space.link("cells/6/50%+", "cells/7"); }, "spelt 50%25");
  expectRefusal([&] { space.link("cells/6/" + std::string(240, 'd') + "+", "cells/7"); }, "too long");
}

TEST_F(CellEdits, AnotherFilesNameIsNoDimension) {
  SpaceFiles files = smallSpace();
  files["notes"] = "mine";
  files["inner/CONTENT"] = "";
  Opened other(files);
  EXPECT_THAT(failureOf([&] { other.link("cells/6/notes+", "cells/7"); }),
              HasSubstr("something else of that name"));
  EXPECT_THAT(failureOf([&] { other.makeFolder("dimensions/inner"); }),
              HasSubstr("something else of that name"));
  EXPECT_THAT(other.save(), IsEmpty());
}

TEST_F(CellEdits, ANewCellKeepsItsNameUntilTheNextMount) {
  space.makeFolder("cells/moon");
  space.link("cells/5/d.1+", "cells/moon");
  EXPECT_EQ(space.read("cells/moon/id"), "10\n");
  EXPECT_EQ(space.target("cells/5/d.1+"), "../moon");
  EXPECT_EQ(space.target("cells/10"), "moon");
  space.move("cells/moon", "cells/luna");
  EXPECT_THAT(space.rank("dimensions/d.1/2"), Contains("luna"));
  expectSave({{"d.1", {{"c", "5", "10"}}}, {"CONTENT", {{"s", "nextfreeid", "11"}}}});
  EXPECT_EQ(Opened(space.files()).target("cells/5/d.1+"), "../10");
}

TEST_F(CellEdits, ANumberIsTheNewCellsId) {
  space.makeFolder("cells/40");
  expectSave({{"CONTENT", {{"s", "nextfreeid", "41"}}}});
  expectRefusal([&] { space.makeFolder("cells/050"); }, "without zeros in front");
  expectRefusal([&] { space.makeFolder("cells/2147483648"); }, "at most 100000000");
  expectRefusal([&] { space.move("cells/40", "cells/50"); }, "cannot be changed");
}

TEST_F(CellEdits, DeletingEmptiesAndJoins) {
  space.remove("cells/3");
  EXPECT_EQ(space.at("cells/3"), nullptr);
  expectSave({{"d.1", {{"c", "2", "4"}, {"d+", "3"}, {"d-", "3"}}}, {"CONTENT", {{"s", "3", ""}}}});
  space.makeFolder("cells/3");
  EXPECT_EQ(space.read("cells/3/id"), "3\n");
  expectRefusal([&] { space.remove("cells/1"); }, "home cell");
}

TEST_F(CellEdits, DeletingACloneLeavesItsOriginal) {
  space.link("cells/2/d.clone+", "cells/6");
  space.write("cells/6/text", "through the clone");
  space.remove("cells/6");
  EXPECT_EQ(space.read("cells/2/text"), "through the clone\n");
  EXPECT_EQ(space.at("cells/2/d.clone+"), nullptr);
}

TEST_F(CellEdits, ALinkToADeletedCellDoesNotComeBack) {
  const Undo undo = space.remove("cells/4/d.1+");
  space.remove("cells/5");
  EXPECT_FALSE(undo(space.changes));
  EXPECT_THAT(space.list("cells"), Not(Contains("5")));
}

TEST_F(CellEdits, CursorsLeaveADeletedCellForANeighbourOrHome) {
  for (const char* cursor : {"cells/6", "cells/7"}) space.link(cursor + "/accursed"s, "cells/3");
  for (const auto& [deleted, refuge] : {std::pair("3", "2"), {"2", "4"}, {"5", "4"}, {"4", "1"}}) {
    space.remove("cells/"s + deleted);
    EXPECT_EQ(space.target("cells/6/accursed"), "../"s + refuge);
    EXPECT_EQ(space.target("cells/7/accursed"), "../"s + refuge);
  }
}

TEST_F(CellEdits, ACursorQueuesBehindThoseAtItsRefugeAndComesBackWithItsCell) {
  space.link("cells/6/accursed", "cells/2");
  space.link("cells/7/accursed", "cells/3");
  const Undo undo = space.remove("cells/3");
  EXPECT_THAT(space.rank("dimensions/d.cursor-list/6"), ElementsAre("6", "7"));
  EXPECT_EQ(space.target("cells/7/accursed"), "../2");
  EXPECT_TRUE(space.undo(undo));
  EXPECT_EQ(space.target("cells/7/accursed"), "../3");
}

TEST_F(CellEdits, DeletingTheFirstCursorLeavesTheOthersOnTheirCell) {
  for (const char* cursor : {"cells/6", "cells/7"}) space.link(cursor + "/accursed"s, "cells/3");
  space.remove("cells/6");
  EXPECT_EQ(space.target("cells/7/accursed"), "../3");
  space.save();
  EXPECT_THAT(space.document->takeRemarks(), IsEmpty());
}

TEST_F(CellEdits, ACursorThatPointsNowhereIsLoggedAndReported) {
  space.link("cells/6/accursed", "cells/3");
  space.link("cells/6/d.cursor-cargo+", "cells/7");
  space.save();
  space.remove("cells/3/d.cursor+");
  space.save();
  EXPECT_THAT(space.document->takeRemarks(), ElementsAre(HasSubstr("point at no cell: 1, such as cells/6")));
  EXPECT_THAT(Opened(space.files()).document->report().oddities,
              ElementsAre(testing::EndsWith("shows only an error: 1, such as cells/7")));
}

TEST_F(CellEdits, NothingClosesTheListOfDimensions) {
  const std::string ranks = "dimensions/d.masterdim/";
  const std::string last = "cells/" + space.rank(ranks + "1").back();
  expectRefusal([&] { space.write(ranks + "1/ring", ""); }, "hangs");
  expectRefusal([&] { space.link(last + "/d.masterdim+", "cells/1"); }, "hangs");
  expectRefusal([&] { space.link("cells/1/d.masterdim-", last); }, "hangs");
  space.makeFolder(ranks + "other");
  space.link(ranks + "other/001", "cells/6");
  space.write(ranks + "other/ring", "");
  expectRefusal([&] { space.link(ranks + "other/002", "cells/1"); }, "hangs");
  expectRefusal([&] { space.link(ranks + "other/001", "cells/1"); }, "hangs");
  expectRefusal([&] { space.move(ranks + "1/001", ranks + "other/002"); }, "hangs");
  const Undo undo = space.remove("cells/1/d.masterdim+");
  expectRefusal([&] { space.link("cells/1/d.masterdim+", "cells/1"); }, "hangs");
  space.link(last + "/d.masterdim+", "cells/1");
  EXPECT_FALSE(space.undo(undo));
}

TEST_F(CellEdits, AListOfDimensionsThatCameClosedIsReportedAndCanBeOpened) {
  SpaceFiles files = smallSpace();
  addRun(files, "d.masterdim", 2, {{"c", space.rank("dimensions/d.masterdim/1").back(), "1"}});
  Opened closed(files);
  EXPECT_THAT(closed.document->report().oddities, ElementsAre(HasSubstr("hangs")));
  EXPECT_THAT(failureOf([&] { format().pack(*closed.document->root(), "space", {}); }),
              StartsWith("dimensions/d.masterdim: GZigZag hangs"));
  closed.remove("cells/1/d.masterdim-");
  closed.save();
  EXPECT_THAT(Opened(closed.files()).document->report().oddities, IsEmpty());
}

TEST_F(CellEdits, ACursorMovesAlone) {
  for (const char* cursor : {"cells/5", "cells/6", "cells/7"}) space.link(cursor + "/accursed"s, "cells/2");
  space.link("cells/5/d.cursor-cargo+", "cells/4");
  EXPECT_THAT(space.rank("dimensions/d.cursor-list/5"), ElementsAre("5", "6", "7"));
  space.link("cells/4/accursed", "cells/3");
  EXPECT_EQ(space.target("cells/5/accursed"), "../3");
  EXPECT_EQ(space.target("cells/6/d.cursor-"), "../2");
  EXPECT_EQ(space.target("cells/7/accursed"), "../2");
  space.link("cells/7/accursed", "cells/3");
  EXPECT_EQ(space.target("cells/7/d.cursor-list-"), "../5");
  EXPECT_EQ(space.target("cells/6/accursed"), "../2");
}

TEST_F(CellEdits, ASpanReplacesTheTextAndTheOtherWayRound) {
  space.write("cells/2/span", " text.04:text.8 \r\n\r\n");
  expectSave({{"CONTENT", {{"S", "2", "text.4:text.8"}}}});
  space.write("cells/2/text", "quick\n");
  EXPECT_EQ(space.read("cells/2/span"), "text.4:text.8\n");
  const Undo undo = space.remove("cells/2/span");
  EXPECT_EQ(space.read("cells/2/text"), "quick\n");
  EXPECT_EQ(space.read("scrolls/text/spans"), "");
  EXPECT_TRUE(undo(space.changes));
  space.write("cells/2/text", "slow\n");
  EXPECT_EQ(space.at("cells/2/span"), nullptr);
}

TEST_F(CellEdits, ABadSpanIsRefusedAsEarlyAsItCanBe) {
  const std::map<std::string, std::string> causes{{"junk\n", "not a span"},
                                                  {"text.4:text.19\n", "the scroll at 18"},
                                                  {"mbox.0:mbox.1\n", "no scroll"},
                                                  {"text.5:text.2\n", "an empty one"}};
  for (const auto& cause : causes) {
    expectRefusal([&] { space.write("cells/2/span", cause.first); }, cause.second);
    expectRefusal([&] { space.folder("cells/2")->screen("span", cause.first); }, cause.second);
  }
  expectRefusal([&] { space.folder("cells/2")->screen("span", "junk"); }, "not a span");
  const std::string good = "\n text.10:text.14\r\n";
  for (std::size_t size = 0; size <= good.size(); ++size) {
    EXPECT_NO_THROW(space.folder("cells/2")->screen("span", good.substr(0, size)));
  }
}

TEST_F(CellEdits, ASpanLongerThanACellCanBeSavedAgainAndRemoved) {
  SpaceFiles files = smallSpace();
  files["STRSCR_text"] += std::string(70'000, 'x');
  Opened other(files);
  other.write("cells/2/span", "text.0:text.69999");
  const std::string text = other.read("cells/2/text");
  other.folder("cells/2")->screen("text", text);
  other.write("cells/2/text", text);
  other.remove("cells/2/span");
  EXPECT_THAT(other.document->takeRemarks(),
              ElementsAre(HasSubstr("empty without its span text.0:text.69999")));
}

TEST_F(CellEdits, NoEditorsSideFileFits) {
  for (const char* folder : {"cells", "cells/2", "dimensions", "dimensions/d.1", "dimensions/d.1/2"}) {
    for (const char* name : {"4913", "text~", ".text.swp", "sedAb12Cd", "span~", "outline.txt~", "#text#"}) {
      EXPECT_FALSE(space.folder(folder)->fits(name, Kind::value)) << folder << name;
    }
    for (const char* name : {".#text", "CuAb12Cd", ".#outline.txt"}) {
      EXPECT_FALSE(space.folder(folder)->fits(name, Kind::link)) << folder << name;
    }
  }
}

}  // namespace
}  // namespace relicfs::zigzag
