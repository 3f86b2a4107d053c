// Tests a registry's text: how it reads, what a save of it changes, and the three laws.
#include <gmock/gmock.h>

#include "relicfs/formats/golded.h"
#include "support/notation_laws.h"
#include "support/replacing.h"

namespace relicfs::golded {
namespace {

using namespace std::string_literals;
using test::replaced;
using test::textPath;
using testing::ElementsAre;
using testing::HasSubstr;

const std::string preset = R"(1350 toolbars "ace.gadgets":
	1351 = 1
	1365 buttons:
		700 action "Compile":
			710 steps:
				711 step "SAVE ALL SMART" = 1
			708 help = "Compile this file"
	560 text-colour = 0x656565
	755 word-list = words
		0 "AND"
		0 "ARRAY OF CHAR"
		bytes 00 00 00 00
	592 word-ends = bytes
		00 01 00 01 00 01 00 01 00 01 00 01 00 01 00 01
)";

test::Opened openText(const std::string& text) { return {format(), test::packedText(format(), text)}; }

std::string refusalOf(const std::string& text) {
  return test::failureOf([&] { openText(preset).write(textPath, text); });
}

std::size_t editAtRandom(const std::string& bytes, unsigned seed, int steps) {
  test::Opened file(format(), bytes);
  test::RandomLines lines(seed, {"1 = 7", "*2 \"n\" = \"é\\n\"", "710 steps:", "3 \"\":\n\t4 = 4294967295",
                                 "5 = bytes\n\tFF", "0 \"WORD\"", "570 keywords = words"});
  return test::saveAtRandom(file, lines, steps, [&](const std::string& text) {
    // A file has one text, and that text one file; so these two say that it reads as what was saved.
    EXPECT_EQ(file.saved(), test::packedText(format(), text)) << text;
    EXPECT_EQ(test::Opened(format(), file.saved()).read(textPath), file.read(textPath));
  });
}

TEST(GoldedText, ReadsAsItWasPacked) {
  const test::Opened file = openText(preset);
  EXPECT_EQ(file.read(textPath), preset);
  EXPECT_EQ(file.read("004-755.bin"), "\0\3\0\0AND\0\0\15\0\0ARRAY OF CHAR\0\0\0\0\0"s);
  EXPECT_EQ(file.read("003-560.int"), "6645093\n");
}

TEST(GoldedText, HoldsTheSpareBitAndTrailingBytes) {
  const std::string bytes = "OOP\0\x18\0\0\0\0\1\x88\1\0\0\0\1tail"s;
  const std::string text = "0:\n\t*1 = 1\nbytes 74 61 69 6C\n";
  EXPECT_EQ(test::Opened(format(), bytes).read(textPath), text);
  EXPECT_EQ(test::packedText(format(), text), bytes);
}

TEST(GoldedText, SpacingLabelsAndTheFormOfNumbersDoNotCount) {
  std::string text = replaced(preset, "1351 = 1", "01351 any-label=+0x1  ");
  text = replaced(replaced(text, "text-colour = 0x656565", "= 6645093"), "buttons:", ":\n");
  for (const auto& [from, to] : {std::pair("\n", "\r\n"), {"\n", "\r"}, {"\t", "    "}}) {
    const std::string typed = test::allReplaced(text, from, to);
    test::Opened file = openText(preset);
    EXPECT_FALSE(file.write(textPath, typed));
    EXPECT_TRUE(file.changes.empty());
  }
}

TEST(GoldedText, NamesHoldStillWhileTheyDescribeTheirEntries) {
  test::Opened file = openText(preset);
  std::string text =
      replaced(replaced(preset, "\t1351 = 1\n", "\t9 = \"new\"\n\t1351 = 2\n"), "\"Compile\"", "\"Run\"");
  test::saveLawfully(file, replaced(text, "560 text-colour", "561"));
  EXPECT_THAT(file.list(""), ElementsAre("id", "name", "000.5-9.txt", "001-1351.int", "002-1365",
                                         "003-561.int", "004-755.bin", "005-592.bin"));
  EXPECT_EQ(file.read("002-1365/001-700-Compile/name"), "Run\n");
}

TEST(GoldedText, ANewLineFindsANameBetweenEntriesOfOnePosition) {
  test::Opened file = openText("0:\n\t5 = 1\n");
  file.write("1-6.int", "2");
  test::saveLawfully(file, "0:\n\t5 = 1\n\t5 = 3\n\t6 = 2\n");
  EXPECT_THAT(file.list(""), ElementsAre("id", "001-5.int", "001-5-2.int", "1-6.int"));
}

TEST(GoldedText, TheLogSaysWhenASortedListStopsBeingSo) {
  test::Opened file = openText(preset);
  file.write(textPath, replaced(preset, "\t\tbytes 00", "\t\t0 \"begin\"\n\t\t0 \"_X\"\n\t\tbytes 00"));
  EXPECT_THAT(file.document->takeRemarks(), testing::IsEmpty());
  file.write(textPath, replaced(preset, "\t\tbytes 00", "\t\t1 \"ABS\"\n\t\tbytes 00"));
  EXPECT_THAT(file.document->takeRemarks(), ElementsAre(HasSubstr(R"("ABS" follows "ARRAY OF CHAR")")));
  EXPECT_THAT(file.read(textPath), HasSubstr("CHAR\"\n\t\t1 \"ABS\"\n"));
}

TEST(GoldedText, ARefusalNamesTheLineAndTheCause) {
  const std::tuple<const char*, const char*, const char*> faults[] = {
      {"1351 = 1", "2048 = 1", "line 2: a line starts with an id"},
      {"1351 = 1", "1351 = 1,000", "line 2: \"1,000\" is not a number"},
      {"1351 = 1", "13 51 = 1", "line 2: expected a name"},
      {"1351 = 1", "1351 = 1\n\t\t7 = 1", "line 3: it is indented below line 2"},
      {"\t1351 = 1", "1351:", "line 2: a file has one root"},
      {"this file", "this ’", "line 7: the character U+2019"},
      {"this file", "\\u0000", "line 7: U+0000"},
      {"\"AND\"", "\"\"", "line 10: a word has from 1"},
      {"\t\tbytes 00 00 00 00\n", "", "line 11: four zeros end a word list"},
      {"00 00 00 00\n", "00 00 00 00\n\t\t0 \"Z\"\n", "line 13: a word must stand above"},
      {"00 01 00", "0 01 00", "line 14: expected a byte"}};
  for (const auto& [old, next, message] : faults)
    EXPECT_THAT(refusalOf(replaced(preset, old, next)), HasSubstr(message));
  EXPECT_THAT(refusalOf(""), HasSubstr("the text is empty"));
}

TEST(GoldedText, GoesAsDeepAsAFileMay) {
  std::string text;
  for (std::size_t level = 0; level <= 500; ++level) text += std::string(level, '\t') + "1:\n";
  EXPECT_EQ(openText(text).read(textPath), text);
  EXPECT_THAT(refusalOf(text + std::string(501, '\t') + "1:\n"), HasSubstr("line 502: it is nested deeper"));
}

TEST(GoldedText, EveryEditOfTheTreeReportsIt) {
  test::Opened file = openText(preset);
  Undo undo;
  const std::function<void()> edits[] = {[&] { file.write("001-1351.int", "5"); },
                                         [&] { file.write("9-1.txt", "x"); },
                                         [&] { file.move("9-1.txt", "002-1365/0-2.txt"); },
                                         [&] { undo = file.remove("002-1365"); }, [&] { file.undo(undo); }};
  for (const auto& edit : edits) {
    const test::Snapshot before = test::withText(file);
    file.changes = {};
    edit();
    EXPECT_NE(file.read(textPath), before.at(".text").content);
    EXPECT_THAT(test::unreported(before, test::withText(file), file.changes), testing::IsEmpty());
  }
}

TEST(GoldedText, AnUndoThatWouldLoseALaterEditDoesNothing) {
  test::Opened file = openText("0:\n\t1 = 1\n");
  const Undo undo = file.write(textPath, "0:\n\t1 = 1\n\t2:\n");
  file.write("002-2/1-3.int", "3");
  EXPECT_FALSE(file.undo(undo));
  file.remove("002-2/1-3.int");
  EXPECT_TRUE(file.undo(undo));
}

TEST(GoldedText, RandomEditsKeepTheLaws) {
  std::size_t made = 0;
  for (unsigned seed = 0; seed < 30; ++seed)
    made += editAtRandom(test::packedText(format(), preset), seed, 30);
  EXPECT_GT(made, 150U);
}

TEST(GoldedText, EachRealPresetIsPackedToItsBytesAndKeepsTheLaws) {
  if (test::corpusPath("golded").empty()) GTEST_SKIP() << "the corpus is not here";
  std::size_t made = 0;
  unsigned seed = 0;
  for (const auto& [path, bytes] : test::soundFiles(format(), test::corpusPath("golded"))) {
    SCOPED_TRACE(path);
    test::Opened file(format(), bytes);
    EXPECT_EQ(test::packedText(format(), file.read(textPath)), bytes);
    EXPECT_FALSE(file.write(textPath, file.read(textPath)));
    made += editAtRandom(bytes, ++seed, 3);
  }
  EXPECT_GT(made, 20U);
}

}  // namespace
}  // namespace relicfs::golded
