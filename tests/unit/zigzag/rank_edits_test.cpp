#include <algorithm>
#include <random>

#include "fixture.h"
#include "relicfs/tree/text/outline.h"

namespace relicfs::zigzag {
namespace {

class RankEdits : public testing::Test {
 protected:
  // The cells of a rank as the saved files have it.
  Strings saved(const std::string& path) {
    space.save();
    return Opened(space.files()).rank(path);
  }

  Opened space{smallSpace()};
  const std::string rank = "dimensions/d.1/2/";
  const std::string outline = rank + "outline.txt";
};

TEST_F(RankEdits, NamesHoldStillWhileTheHeadChanges) {
  const std::string way = space.target(outline);
  space.remove(rank + "001");
  space.link(rank + "0.5-new", "cells/6");
  space.move(rank + "002", rank + "9");
  EXPECT_THAT(space.list("dimensions/d.1"), ElementsAre("2"));
  EXPECT_THAT(space.list(rank), ElementsAre("outline.txt", "0.5-new", "003", "004", "9"));
  EXPECT_EQ(space.target(outline), way);
  EXPECT_THAT(saved("dimensions/d.1/6"), ElementsAre("6", "4", "5", "3"));
}

TEST_F(RankEdits, AChangeFromElsewhereRenumbers) {
  space.remove(rank + "001");
  space.link("cells/5/d.1+", "cells/6");
  EXPECT_THAT(space.list(rank), ElementsAre("outline.txt", "001", "002", "003", "004"));
  space.link("cells/3/d.1-", "cells/7");
  EXPECT_THAT(space.list("dimensions/d.1"), ElementsAre("7"));
}

TEST_F(RankEdits, AFormerHeadCanHeadAnotherRank) {
  space.remove(rank + "001");
  space.link("cells/2/d.1+", "cells/6");
  EXPECT_THAT(space.list("dimensions/d.1"), ElementsAre("2", "2%~2"));
  EXPECT_THAT(space.rank("dimensions/d.1/2%~2"), ElementsAre("2", "6"));
}

TEST_F(RankEdits, ACellThatComesInLeavesItsOldPlace) {
  space.makeFolder("dimensions/d.1/new");
  space.link("dimensions/d.1/new/1", "cells/3");
  EXPECT_TRUE(space.move(rank + "003", "dimensions/d.1/new/2"));
  EXPECT_THAT(saved("dimensions/d.1/2"), ElementsAre("2", "4"));
  EXPECT_THAT(saved("dimensions/d.1/3"), ElementsAre("3", "5"));
}

TEST_F(RankEdits, AnEntryKeepsItsIdWhenPointedElsewhere) {
  const NodePtr entry = space.entry(rank + "002");
  entry->asLink()->retarget(*space.at("cells/6"), space.changes);
  EXPECT_EQ(entry->asLink()->target(), "../../../cells/6");
  EXPECT_EQ(space.entry(rank + "002")->id(), entry->id());
  EXPECT_THAT(saved(rank), ElementsAre("2", "6", "4", "5"));
}

TEST_F(RankEdits, ARingStaysClosed) {
  EXPECT_THAT(failureOf([&] { space.write(rank + "ring", "yes\n"); }), HasSubstr("must be empty"));
  space.write(rank + "ring", "");
  space.link(rank + "5", "cells/6");
  EXPECT_THAT(saved("dimensions/d.1/6"), ElementsAre("6", "2", "3", "4", "5"));
  for (const char* name : {"001", "002", "003", "5"}) space.remove(rank + name);
  EXPECT_EQ(space.target("cells/5/d.1+"), "../5");
  space.remove(rank + "ring");
  EXPECT_EQ(space.at("cells/5/d.1+"), nullptr);
}

TEST_F(RankEdits, RemovingARankOrADimensionLeavesTheCells) {
  const Undo undo = space.remove("dimensions/d.1/2");
  EXPECT_THAT(space.list("cells/3"), ElementsAre("text"));
  EXPECT_TRUE(undo(space.changes));
  space.remove("dimensions/d.1");
  EXPECT_THAT(space.list("dimensions"), ElementsAre("d.masterdim"));
  EXPECT_THAT(space.list("cells/3"), ElementsAre("text"));
}

TEST_F(RankEdits, AnOutlineIsAppliedAsADifference) {
  space.write(outline, "D\nA\nnew\n| line\nB changed\n");
  EXPECT_THAT(space.rank(rank), ElementsAre("5", "2", "10", "3"));
  EXPECT_EQ(space.read("cells/10/text"), "new\nline\n");
  EXPECT_EQ(space.read("cells/4/text"), "C\n");
  EXPECT_THAT(saved("dimensions/d.1/5"), ElementsAre("5", "2", "10", "3"));
  space.write(outline, "D\r\nA\r\nnew\r\n| line\r\nB changed");
  EXPECT_THAT(space.save(), IsEmpty());
  EXPECT_THAT(space.list("versions"), ElementsAre("2", "3"));
}

TEST_F(RankEdits, ASecondCloseOfOneDraftUsesTheSameIds) {
  const Undo undo = space.write(outline, "A\nB\nC\nD\none\n");
  space.save();
  ASSERT_TRUE(undo(space.changes));
  space.write(outline, "A\nB\nC\nD\none\ntwo\n");
  EXPECT_THAT(saved(rank), ElementsAre("2", "3", "4", "5", "10", "11"));
}

TEST_F(RankEdits, ABadOutlineChangesNothing) {
  space.link("cells/2/d.clone+", "cells/4");
  space.save();
  const std::map<std::string, std::string> causes{
      {"new\nA\n\tB\n", "line 3 is indented to level 1"},
      {"new\n" + std::string(70'000, 'x'), "line 2: the text takes"},
      {"A one\nB\nA two\nD\nnew\n", "lines 1 and 3 both show"}};
  for (const auto& cause : causes) {
    EXPECT_THAT(failureOf([&] { space.write(outline, cause.first); }), HasSubstr(cause.second));
    EXPECT_EQ(space.read(outline), "A\nB\nA\nD\n");
    EXPECT_THAT(space.save(), IsEmpty());
  }
  space.write(outline, "A too\nB\nA too\nD\n");
  EXPECT_EQ(space.read("cells/2/text"), "A too\n");
}

TEST_F(RankEdits, AnOutlineIsScreenedInBothItsFolders) {
  for (const std::string& folder : {rank, std::string(".relicfs/outlines/d.1/2")}) {
    const auto screen = [&](const std::string& start) {
      return failureOf([&] { space.folder(folder)->screen(outlineName, start); });
    };
    EXPECT_THAT(screen("A\n\tB"), HasSubstr("line 2"));
    EXPECT_THAT(screen(std::string(70'000, 'x')), HasSubstr("line 1"));
    EXPECT_EQ(screen("|"), "");
    EXPECT_EQ(screen("A\n\t"), "");
  }
}

// A line of an outline, and the cell that it must keep, if that is certain.
struct Line {
  std::string text;
  std::string cell;
};

void editAtRandom(std::vector<Line>& lines, std::mt19937& random, int serial) {
  const Strings oddTexts{"", "", "same", "\ttab", "| bar", "\\", "two\nlines", "\n", "é\U0001F600"};
  const auto anyPlace = [&](std::size_t extra) { return lines.begin() + random() % (lines.size() + extra); };
  const auto choice = lines.empty() ? 0 : random() % 5;
  if (choice == 0) lines.insert(anyPlace(1), {"line " + std::to_string(serial), ""});
  if (choice == 1) lines.insert(anyPlace(1), {oddTexts[random() % oddTexts.size()], ""});
  if (choice == 2) lines.erase(anyPlace(0));
  if (choice == 3) std::iter_swap(anyPlace(0), anyPlace(0));
  if (choice != 4) return;
  Line& line = *anyPlace(0);
  line = {line.text + " and " + std::to_string(serial), ""};
}

TEST_F(RankEdits, RandomOutlinesGiveTheRanksThatTheyDescribe) {
  for (unsigned seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    Opened edited(smallSpace());
    if (seed % 2 == 1) edited.write(rank + "ring", "");
    std::vector<Line> lines{{"A", "2"}, {"B", "3"}, {"C", "4"}, {"D", "5"}};
    for (int round = 0, serial = 0; round < 10; ++round) {
      for (auto edits = 1 + random() % 4; edits-- > 0;) editAtRandom(lines, random, ++serial);
      std::string text;
      for (const Line& line : lines) appendOutlineItem(text, 0, line.text, false);
      edited.write(outline, text);
      edited.save();
      ASSERT_EQ(edited.read(outline), text);
      const Opened reopened(edited.files());
      const Strings cells = edited.rank(rank);
      ASSERT_EQ(cells.size(), lines.size());
      for (std::size_t i = 0; i < cells.size(); ++i) {
        const bool isLast = i + 1 == cells.size();
        EXPECT_EQ(reopened.read("cells/" + cells[i] + "/text"),
                  lines[i].text.empty() ? "" : lines[i].text + '\n');
        EXPECT_EQ(reopened.target("cells/" + cells[i] + "/d.1+"),
                  isLast && seed % 2 == 0 ? "(no link)" : "../" + cells[isLast ? 0 : i + 1]);
        EXPECT_TRUE(lines[i].cell.empty() || lines[i].cell == cells[i]) << text;
        lines[i].cell = lines[i].text.starts_with("line") || lines[i].text.size() == 1 ? cells[i] : "";
        if (lines[i].text == "\\" || lines[i].text == "\n") lines[i].cell.clear();
      }
    }
  }
}

}  // namespace
}  // namespace relicfs::zigzag
