// The text of a space, its tables and its parameter lists, by example.
#include "fixture.h"
#include "support/replacing.h"

namespace relicfs::zigzag {
namespace {

constexpr const char* wholeText = ".relicfs/document.txt";
constexpr const char* gridTable = ".relicfs/tables/d.1/d.2/6.tsv";

constexpr const char* smallText =
    "id\ttext\td.1\td."
    "masterdim\n1\tHOME\t\t8\n2\tA\t3\t\n3\tB\t4\t\n4\tC\t5\t\n5\tD\t\t\n6\tE\t\t\n7\tF\t\t\n"
    "8\td.1\t\t9\n9\td.masterdim\t\t\n";

void changeIn(Opened& space, const char* path, const std::string& old, const std::string& now) {
  space.write(path, test::replaced(space.read(path), old, now));
}

// The refusal of a text, which must leave all as it was.
std::string refusalOf(Opened& space, const char* path, const std::string& text) {
  const std::string before = space.read(wholeText);
  std::string refusal = failureOf([&] { space.write(path, text); });
  EXPECT_EQ(space.read(wholeText), before);
  return refusal;
}

// Cells 6 10 11 / 12 13 14 / 15 16 17.
Opened spaceWithGrid() {
  Opened space(smallSpace());
  space.write(gridTable, "E\tb\tc\nd\te\tf\ng\th\ti\n");
  space.save();
  return space;
}

SpaceFiles packedText(const std::string& text) {
  SpaceFiles files;
  for (const FileChange& change : format().packText(text, "space", {}))
    files[change.path] = joinPieces(change.content);
  return files;
}

TEST(SpaceText, HasARowForEachCellAndIsNotListed) {
  Opened space(smallSpace());
  EXPECT_EQ(space.read(wholeText), smallText);
  EXPECT_THAT(space.list(".relicfs"), ElementsAre("outlines"));
  space.write("cells/6/span", "text.4:text.8");
  space.write("cells/7/text", "=a\tb\\\r\nc");
  space.link("cells/7/text+", "cells/6");
  EXPECT_THAT(space.read(wholeText), StartsWith("id\ttext\td.1\td.masterdim\t%74ext\tspan\n"));
  EXPECT_THAT(space.read(wholeText),
              HasSubstr("\n6\tquick\t\t\t\ttext.4:text.8\n7\t\\=a\\tb\\\\\\nc\t\t\t6\t\n"));
  EXPECT_EQ(Opened(packedText(space.read(wholeText))).read(wholeText), space.read(wholeText));
}

TEST(SpaceText, MakesCellsAndDimensionsFromLabels) {
  Opened space(smallSpace());
  space.write(wholeText, test::replaced(smallText, "d.masterdim\n", "d.masterdim\td.new\n") +
                             "sun\tSun\tmoon\t\t2\nmoon\n12\n");
  EXPECT_EQ(space.read("cells/13/text"), "Sun\n");
  EXPECT_EQ(space.target("cells/13/d.1+"), "../14");
  EXPECT_EQ(space.target("cells/2/d.new-"), "../13");
  EXPECT_EQ(space.read("home/d.masterdim+/text"), "d.new\n");
  EXPECT_THAT(space.read(wholeText), HasSubstr("\n12\t\t\t\t\n"));
}

TEST(SpaceText, DeletesAsTheTreeDoes) {
  Opened byText(smallSpace());
  Opened byTree(smallSpace());
  for (Opened* space : {&byText, &byTree}) space->link("cells/7/accursed", "cells/3");
  changeIn(byText, wholeText, "3\tB\t4\t7\t\n", "");
  byTree.remove("cells/3");
  EXPECT_EQ(byText.cells(), byTree.cells());
  EXPECT_EQ(byText.target("cells/7/accursed"), "../2");
  EXPECT_EQ(byText.entry("cells/3"), nullptr);
  byText.write(wholeText, byText.read(wholeText) + "3\tback\n");
  EXPECT_EQ(byText.read("cells/3/text"), "back\n");
}

TEST(SpaceText, NamesANewDimensionAgainAfterAnUndoThatWasSaved) {
  Opened space(smallSpace());
  const std::string text =
      test::replaced(smallText, "d.masterdim\n", "d.masterdim\td.new\n") + "x\tX\t\t\t2\n";
  const Undo undo = space.write(wholeText, text);
  space.save();
  EXPECT_TRUE(space.undo(undo));
  space.write(wholeText, text);
  EXPECT_EQ(space.read("home/d.masterdim+/text"), "d.new\n");
}

TEST(SpaceText, KeepsASpanUntilItsTextChanges) {
  Opened space(smallSpace());
  space.write("cells/6/span", "text.4:text.8");
  changeIn(space, wholeText, "text.4:text.8", "text.0:text.2");
  EXPECT_EQ(space.read("cells/6/text"), "The\n");
  EXPECT_THAT(refusalOf(space, wholeText,
                        test::replaced(space.read(wholeText), "The\t\t\ttext.0", "Odd\t\t\ttext.1")),
              StartsWith("line 7: the text and the span have both changed"));
  changeIn(space, wholeText, "The", "Own");
  EXPECT_EQ(space.entry("cells/6/span"), nullptr);
}

TEST(SpaceText, RefusesWithTheLine) {
  Opened space(smallSpace());
  for (const auto& [old, now, cause] : std::vector<std::array<std::string, 3>>{
           {"6\tE\t", "6\tE\t3", "line 7: \"3\" is in the column d.1 twice"},
           {"6\tE\t", "6\tE\t99", "line 7: \"99\" in the column d.1 is the id of no row"},
           {"6\tE\t", "6\tE\tnone", "line 7: \"none\" in the column d.1 is the id of no row"},
           {"6\tE", "2\tE", "line 7: \"2\" is the id of another row"},
           {"6\tE", "6.0\tE", "line 7: \"6.0\" is not a number from 1 to"},
           {"6\tE", "6\t\"E", "line 7: a field starts with a double quote"},
           {"6\tE\t\t", "6\tE\t\t\tx", "line 7: \"x\" is in column 5"},
           {"6\tE", "6\t" + std::string(70'000, 'x'), "line 7: the text takes 70000 bytes"},
           {"9\td.masterdim\t\t", "9\td.masterdim\t\t1", "line 10: GZigZag hangs"},
           {"1\tHOME\t\t8\n", "", "line 1: the row of cell 1 is missing"},
           {"d.masterdim\n", "d.masterdim\ta:b\n", "line 1: \"a:b\" cannot name a dimension"},
           {"d.masterdim\n", "d.masterdim\td.1\n", "line 1: the header has \"d.1\" twice"},
           {"\td.1\t", "\tD.1\t", "line 1: the dimension \"D.1\" is spelt d.1"},
           {"\td.masterdim\n", "\tD Masterdim\n", "line 1: the dimension \"D Masterdim\" is spelt"},
           {"6\tE", "6\t\xEB and é", "line 7: byte 0xEB is not UTF-8"},
           {"id\ttext", "id,text", "line 1: \"id,text"},
           {smallText, "", "line 1: the text is empty"}}) {
    EXPECT_THAT(refusalOf(space, wholeText, test::replaced(smallText, old, now)), StartsWith(cause));
  }
  EXPECT_THAT(failureOf([&] { space.node(wholeText)->asValue()->screen(smallText + "6\tagain\n"s); }),
              StartsWith("line 11: "));
  EXPECT_EQ(space.save(), SpaceFiles());
}

TEST(SpaceText, PacksATextThatWasWrittenByHand) {
  const Opened space(packedText("ID\tText\td.1\r\na\t\"say \"\"hi\"\"\"\tb\r\nb\tB\t1\r\n7@far\t\ta\r\n"));
  EXPECT_EQ(space.read(".relicfs/tables/d.1/d.2/7@far.tsv"), "\tsay \"hi\"\tB\tHOME\n");
  EXPECT_EQ(space.read("home/d.gzz-space-version+/text"), "2\n");
  EXPECT_THAT(space.document->report().oddities, testing::Each(Not(HasSubstr("masterdim"))));
}

TEST(Tables, BuildAGridOnDimensionsThatAreNew) {
  Opened space = spaceWithGrid();
  EXPECT_EQ(space.read(".relicfs/tables/d.2/d.1/6.tsv"), "E\td\tg\nb\te\th\nc\tf\ti\n");
  EXPECT_EQ(space.read(".relicfs/tables/d.1/d.2/13.tsv"), "e\tf\nh\ti\n");
  EXPECT_THAT(space.list(".relicfs/tables/d.1/d.2"), ElementsAre("6.tsv"));
  EXPECT_EQ(space.read("home/d.masterdim+/text"), "d.2\n");
  EXPECT_EQ(space.at(".relicfs/tables/d.1/d.2/99.tsv"), nullptr);
  EXPECT_EQ(space.at(".relicfs/tables/4913"), nullptr);
}

TEST(Tables, ChangeOneCellForOneField) {
  for (const char* text : {"E", "b", "d", "e", "i"}) {
    for (const char* now : {"", "c", "g", "new"}) {
      Opened space = spaceWithGrid();
      changeIn(space, gridTable, text, now);
      space.save();
      EXPECT_THAT(space.read("versions/4/changes"), testing::MatchesRegex("[0-9]+\ttext\t"s + now + "\n"));
    }
  }
}

TEST(Tables, KeepTheCellsOfRowsThatMoveOrComeBack) {
  Opened space = spaceWithGrid();
  space.write(gridTable, "E\tb\tc\ng\th\ti\nd\tf\n");
  EXPECT_THAT(space.rank("dimensions/d.2/6"), ElementsAre("6", "15", "12"));
  EXPECT_THAT(space.rank("dimensions/d.1/12"), ElementsAre("12", "14"));
  EXPECT_EQ(space.read("cells/13/text"), "e\n");
  space.write(gridTable, "E\tb\tc\nd\tf\n");
  space.write(gridTable, "E\tb\tc\nd\tf\ng\th\ti\n");
  EXPECT_THAT(space.rank("dimensions/d.2/6"), ElementsAre("6", "12", "15"));
}

TEST(Tables, TakeNoPaddingOrLostMarginForAnEdit) {
  Opened space(smallSpace());
  space.write(gridTable, "E\tb\tc\nd\tx\ng\n");
  space.write(gridTable, "\t\t\nd\t\ng\n");
  space.write(gridTable, "\t\t\nd\t\ng\tlast\n");
  space.save();
  for (const char* text : {"\t\t\r\n\"d\"\t\t\r\ng\tlast\t\r\n\r\n", "d\t\ng\tlast", "\rd\rg\tlast\r"}) {
    space.write(gridTable, text);
    EXPECT_EQ(space.save(), SpaceFiles()) << text;
  }
}

TEST(Tables, EndARingBeforeItRepeatsAndKeepItClosed) {
  Opened space(smallSpace());
  space.link("cells/5/d.1+", "cells/2");
  const char* table = ".relicfs/tables/d.1/d.2/4.tsv";
  EXPECT_EQ(space.read(table), "C\tD\tA\tB\n");
  space.write(table, "C\tA\tB\tnew\n");
  EXPECT_EQ(space.read("cells/4/d.1-/text"), "new\n");
}

TEST(Tables, RefuseWhatWouldNotReadAsSaved) {
  Opened space = spaceWithGrid();
  space.link("cells/13/d.clone+", "cells/17");
  space.link("cells/6/d.3+", "cells/7");
  const std::string text = space.read(gridTable);
  EXPECT_THAT(refusalOf(space, gridTable, test::replaced(text, "e", "x")), HasSubstr("as clones do"));
  EXPECT_THAT(refusalOf(space, gridTable, "top\n" + text), StartsWith("line 1: the table starts at cell 6"));
  EXPECT_THAT(refusalOf(space, gridTable, "E;b;c\nd;e;f\n"),
              StartsWith("line 1: its fields are parted by \";\""));
  EXPECT_THAT(refusalOf(space, gridTable, "E\0\t\0b\0\n\0"s), HasSubstr("UTF-16 without its mark"));
  EXPECT_THAT(refusalOf(space, gridTable, ""), StartsWith("line 1: the table is empty"));
  EXPECT_THAT(refusalOf(space, ".relicfs/tables/d.1/d.1/4.tsv", "C\tD\nD\tx\n"),
              HasSubstr("would not read as it is written"));
  space.write(gridTable, "E\tb\tc\nd\tx\tf\ng\th\tx\n");
  EXPECT_EQ(space.read("cells/13/text"), "x\n");
}

TEST(Tables, FollowACellsNameAndStayInThePast) {
  Opened space = spaceWithGrid();
  space.move("cells/6", "cells/grid");
  EXPECT_THAT(space.list(".relicfs/tables/d.1/d.2"), ElementsAre("grid.tsv"));
  changeIn(space, gridTable, "E", "now");
  space.save();
  for (const std::string top : {"versions/3/space/", "versions/3/space/.relicfs/"}) {
    EXPECT_THAT(space.read(top + "tables/d.1/d.2/6.tsv"), StartsWith("E\tb"));
    EXPECT_TRUE(space.node(top + "tables/d.1/d.2/6.tsv")->traits().readOnly);
    EXPECT_THAT(space.read(top + "parameters/6.tsv"), StartsWith("E\tb"));
  }
  EXPECT_EQ(space.read("versions/2/space/document.txt"), smallText);
}

TEST(Parameters, AreInheritedAlongD3) {
  const Opened space(
      packedText("id\ttext\td.1\td.2\td.3\n"
                 "2\tsize\tv1\t3\n3\t\t\t4\n4\tcolour\tv2\t5\n5\tlast\t\t2\n"
                 "6\tsize\tv3\t7\tmiddle\nmiddle\tunseen\t\t\t3\n7\tcolour\tv4\n"
                 "v1\t1\nv2\tred\nv3\t2\nv4\tblue\tv5\nv5\tdark\n"));
  EXPECT_EQ(space.read(".relicfs/parameters/2.tsv"), "size\t1\ncolour\tblue\tdark\nlast\n");
  EXPECT_EQ(space.read(".relicfs/parameters/4.tsv"), "colour\tred\nlast\nsize\t1\n");
  EXPECT_TRUE(space.node(".relicfs/parameters/2.tsv")->traits().readOnly);
}

}  // namespace
}  // namespace relicfs::zigzag
