// Edits of the text, and how the regions follow them.
#include "formats/xpat/text.h"

#include <fmt/format.h>

#include "fixture.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::xpat::fixture {
namespace {

TEST(TextEdit, NestedRegionsStayOnTheirWords) {
  Opened db(tagged("<P>a <B>bold</B> and <B>brave</B> one</P> <P>next</P>"));
  db.write("regions/P/001.txt", "<P>such a <B>bold</B> or very <B>brave</B></P>\n");
  EXPECT_THAT(db.save(), ElementsAre(textPath, regionPath));
  const Opened again = db.reopened();
  EXPECT_THAT(again.texts("B"), ElementsAre("<B>bold</B>", "<B>brave</B>"));
  EXPECT_EQ(again.texts("P")[1], "<P>next</P>");
  EXPECT_THAT(db.log(), HasSubstr("word index must be rebuilt"));
}

TEST(TextEdit, TextAtAnEdgeBelongsToTheEditedRegionAndThoseAroundIt) {
  Opened db(database("(a)(b)(c)", {{"X", {0, 2, 3, 5, 6, 8}}, {"OUT", {3, 8}}, {"IN", {3, 3, 5, 5}}}));
  db.write("regions/X/002.txt", "1(b)2");
  EXPECT_THAT(db.texts("X"), ElementsAre("(a)", "1(b)2", "(c)"));
  EXPECT_THAT(db.texts("OUT"), ElementsAre("1(b)2(c)"));
  EXPECT_THAT(db.texts("IN"), ElementsAre("(", ")"));
}

TEST(TextEdit, ADeletedOrInsertedElementDoesNotCutItsNeighbours) {
  for (const std::string gap : {"", "\n"}) {
    const Strings paragraphs{"<P>the one</P>", "<P>the last of the two</P>", "<P>the last two</P>",
                             "<P>end</P>"};
    Opened db(tagged(fmt::format("go {1}{0}{2}{0}{3}{0}{4} stop", gap, paragraphs[0], paragraphs[1],
                                 paragraphs[2], paragraphs[3])));
    db.write("text", replaced(replaced(replaced(db.read("text"), paragraphs[1] + gap, ""), "go", "come"),
                              "stop", "halt"));
    EXPECT_THAT(db.texts("P"), ElementsAre(paragraphs[0], paragraphs[2], paragraphs[3]));
    EXPECT_THAT(db.list("regions/P"), ElementsAre("description", "001.txt", "003.txt", "004.txt", "ranges"));
    EXPECT_THAT(db.log(), HasSubstr("removed the region regions/P/002.txt"));
    db.replace("text", paragraphs[2], "<P>the new</P>" + gap + paragraphs[2]);
    EXPECT_THAT(db.texts("P"), ElementsAre(paragraphs[0], paragraphs[2], paragraphs[3]));
  }
}

TEST(TextEdit, WhiteSpaceBetweenDeletedElementsKeepsNoneOfThem) {
  Opened db(tagged("go <P>one\ntwo</P>\n<P>six\nten</P> stop"));
  db.write("text", "go \n stop");
  EXPECT_THAT(db.texts("P"), IsEmpty());
}

TEST(TextEdit, ARegionGoesOnlyWhenAllItsTextDoes) {
  Opened db(database("one two three four", {{"W", {0, 2, 4, 6, 8, 12}}, {"PAIR", {4, 12}}}));
  db.write("text", "uno three four");
  EXPECT_THAT(db.texts("PAIR"), ElementsAre(HasSubstr("three")));
  const Undo undo = db.write("regions/W/003.txt", "");
  EXPECT_EQ(db.entry("regions/W/003.txt"), nullptr);
  EXPECT_THAT(db.texts("W"), Not(Contains("three")));
  EXPECT_TRUE(db.undo(undo));
  EXPECT_EQ(db.read("regions/W/003.txt"), "three\n");
}

TEST(TextEdit, APointerInsideAWordKeepsItsLetters) {
  Opened db(database("a sunflower b", {{"PART", {2, 4, 5, 10}}}));
  db.replace("text", "sun", "moon");
  EXPECT_THAT(db.texts("PART"), ElementsAre("moon", "flower"));
  db.replace("text", "moonflower", "MOONFLOWER");
  EXPECT_THAT(db.texts("PART"), ElementsAre("MOON", "FLOWER"));
}

TEST(TextEdit, AnUnclosedEndNeverMovesAndAnEmptyRegionCanBeFilled) {
  Opened db(database("x n=\"\" y", {{"U", {2, unclosed}}, {"E", {5, 4}}, {"TAG", {2, 5}}}));
  db.replace("text", "x", "xyz");
  EXPECT_EQ(db.read("regions/U/ranges"), "4 4294967295\n");
  EXPECT_EQ(db.read("regions/E/ranges"), "7 6\n");
  db.write("regions/E/001.txt", "12\n");
  EXPECT_THAT(db.texts("TAG"), ElementsAre("n=\"12\""));
  EXPECT_THAT(db.texts("E"), ElementsAre("12"));
}

TEST(TextEdit, SavingWhatIsShownChangesNothing) {
  for (const std::string text :
       {"a\r\nb\nc\r", "\xEF\xBB\xBFmarked\n", "caf\xE9\r\n", "\xFF\xFE.a.b", "é and \xE9", "\n\n\n\n"}) {
    Opened db(database(text, {{"A", {0, static_cast<std::uint32_t>(text.size() - 1)}}}));
    for (const char* path : {"text", "regions/A/001.txt"})
      EXPECT_FALSE(db.write(path, db.read(path))) << text;
    EXPECT_THAT(db.save(), IsEmpty());
    db.write("text", db.read("text") + "!");
    db.save();
    EXPECT_EQ(db.inputs->files[textPath], text + "!");
  }
}

TEST(TextEdit, ValuesAreTakenAsPeopleSaveThem) {
  Opened db(database("[é\nb]", {{"A", {1, 4}}}));
  for (const std::string& saved :
       Strings{"é\r\nb\r\n", "\xEF\xBB\xBFé\nb", "\xE9\nb\n", std::string("\xFF\xFE\xE9\0\n\0b\0", 8)})
    EXPECT_FALSE(db.write("regions/A/001.txt", saved)) << saved;
}

TEST(TextEdit, Latin1StaysLatin1) {
  Opened db(database("caf\xE9 au lait", {{"A", {0, 3, 8, 11}}}));
  EXPECT_EQ(db.read("text"), "café au lait");
  db.write("regions/A/002.txt", "cre\xCC\x80me\n");
  EXPECT_THAT(failureOf([&] { db.write("regions/A/001.txt", "5 €\n"); }), HasSubstr("U+20AC"));
  EXPECT_THAT(failureOf([&] { db.folder("")->screen("text", "5 € and"); }), HasSubstr("U+20AC"));
  EXPECT_THAT(failureOf([&] { db.folder("regions/A")->screen("001.txt", "€\n"); }), HasSubstr("U+20AC"));
  db.save();
  EXPECT_EQ(db.inputs->files[textPath], "caf\xE9 au cr\xE8me");
}

TEST(TextEdit, ARegionThatCutsACharacterIsReadOnly) {
  EXPECT_TRUE(Opened(database("aéb", {{"A", {0, 1}}})).isReadOnly("regions/A/001.txt"));
}

TEST(TextEdit, PointersNeverPassTheirLimit) {
  Opened db(database("abc", {{"A", {1, unclosed - 2}}}));
  EXPECT_THAT(failureOf([&] { db.write("text", "abcdef"); }), HasSubstr("limit"));
}

TEST(TextEdit, OneEditReportsOnlyWhatIsNearIt) {
  std::string text;
  for (int i = 0; i < 3000; ++i) text += "<P>some words</P>\n";
  const Opened db(tagged(text));
  EXPECT_EQ(db.list("structure").size(), 3000);
  Changes changes;
  db.node("regions/P/1500.txt")->asValue()->write("<P>some more words</P>", changes);
  db.node("regions/P")->asFolder()->remove("0007.txt", changes);
  db.node("regions/P/0009.txt")->asValue()->write("", changes);
  EXPECT_LE(changes.nodes.size(), 16);
  EXPECT_THAT(changes.subtrees, IsEmpty());
  EXPECT_EQ(db.read("structure/3000-P/text"), "<P>some words</P>\n");
  EXPECT_EQ(db.node("regions/P/ranges")->asValue()->size(), db.read("regions/P/ranges").size());
}

TEST(TextEdit, ASaveOfALongTextMovesTheRegionsFarFromTheChange) {
  Strings paragraphs;
  for (int i = 0; i < 20'000; ++i) paragraphs.push_back(fmt::format("<P>words {}</P>", i));
  const auto whole = [&] { return fmt::format("<ALL>{}</ALL>", fmt::join(paragraphs, "\n")); };
  Opened db(tagged(whole()));
  paragraphs.erase(paragraphs.begin() + 9'000);
  paragraphs[11'000] = "<P>other and longer words</P>";
  db.write("text", whole());
  db.save();
  const Opened again = db.reopened();
  EXPECT_EQ(again.texts("P"), paragraphs);
  EXPECT_THAT(again.texts("ALL"), ElementsAre(whole()));
}

TEST(TextEdit, ALongTextTakesAChangeAnywhereWithAnyLineEnds) {
  Strings original;
  for (int i = 0; i < 10'000; ++i) original.push_back(fmt::format("<P>wörds {}</P>", i));
  Opened db(tagged(fmt::format("{}", fmt::join(original, "\n"))));
  for (const std::ptrdiff_t at : {0, 900, 5'000, 9'999}) {
    for (const std::string_view lineEnd : {"\n", "\r\n"}) {
      Strings paragraphs = db.texts("P");
      lineEnd == "\n" ? void(paragraphs.at(at).insert(3, "möre ")) : void(paragraphs.at(at).erase(3, 6));
      db.write("text", fmt::format("{}", fmt::join(paragraphs, lineEnd)));
      EXPECT_TRUE(db.texts("P") == paragraphs) << at;
    }
  }
  original.resize(5'000);
  db.write("text", fmt::format("{}", fmt::join(original, "\n")));
  EXPECT_TRUE(db.texts("P") == original);
}

TEST(TextParts, ALongTextIsReadInPartsInEitherEncoding) {
  for (const std::string unit : {"caf\xE9 \xFC", "€uro é"}) {
    std::string stored;
    while (stored.size() < 300'000) stored += unit;
    const std::string longer = fmt::format("{0}{1}{0}", unit, std::string(unit.size(), 'x'));
    Text text({makePiece(stored)});
    EXPECT_EQ(text.isLatin1(), !isUtf8(unit));
    for (const std::size_t units : {20'000, 3, 10'922, 0}) {
      text.replace({{units * unit.size(), 2 * unit.size(), longer}});
      stored.replace(units * unit.size(), 2 * unit.size(), longer);
      const std::size_t start = 7 * unit.size();
      const std::string shown = text.isLatin1() ? fromLatin1(stored.substr(start)) : stored.substr(start);
      std::string parts;
      for (std::size_t at = 0; at < shown.size() + 100'000; at += 49'999)
        parts += text.showPart(start, text.size(), at, 49'999);
      EXPECT_TRUE(parts == shown);
      EXPECT_EQ(text.shownSize(start, text.size()), shown.size());
      EXPECT_TRUE(joinPieces(text.pieces()) == stored);
    }
  }
}

}  // namespace
}  // namespace relicfs::xpat::fixture
