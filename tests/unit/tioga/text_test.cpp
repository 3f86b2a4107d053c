// The text view: how it reads, and what a save of it does to the nodes.
#include <gmock/gmock.h>

#include "relicfs/formats/tioga.h"
#include "relicfs/store/bytes.h"
#include "support/chance.h"
#include "support/files.h"
#include "support/opened.h"
#include "support/replacing.h"

namespace relicfs::tioga {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class Typed : public test::Opened {
 public:
  explicit Typed(const std::string& bytes, const std::string& path = "/a.tioga")
      : Opened(format(), test::MemoryInputs(path, {{path, bytes}})), path_(path) {}

  static Typed from(const std::string& text, const std::string& path = "/a.tioga") {
    test::MemoryInputs files("");
    files.apply(format().packText(text, path, {}));
    return Typed(files.files.at("/source"), path);
  }

  std::string text() const { return document->view(textView)->read(); }
  Undo type(const std::string& text) { return document->view(textView)->write(text, changes); }
  std::string bytes() {
    commit();
    return inputs->files.at(path_);
  }
  Typed again() { return Typed(bytes(), path_); }

  std::vector<std::string> paths(const std::string& below = "") const {
    std::vector<std::string> found;
    for (const std::string& name : list(below)) {
      if (!folder(below)->isOrdered(name)) continue;
      found.push_back(joinPath(below, name));
      std::ranges::copy(paths(joinPath(below, name)), std::back_inserter(found));
    }
    return found;
  }
  std::string field(const std::string& path, const std::string& name) const {
    const std::string value = entry(path + '/' + name) ? read(path + '/' + name) : "";
    return value.substr(0, value.size() - 1);
  }
  void set(std::size_t place, const std::string& name, const std::string& value) {
    write(paths().at(place) + '/' + name, value);
  }

  // Each node as a > for each level, a # if it is a comment, its text, and its {format} and [looks] if set.
  std::vector<std::string> nodes() const {
    std::vector<std::string> all;
    for (const std::string& path : paths()) {
      std::string& one = all.emplace_back(std::ranges::count(path, '/'), '>');
      one += (entry(path + "/comment") ? "#" : "") + field(path, "text");
      if (entry(path + "/format")) one += '{' + field(path, "format") + '}';
      if (entry(path + "/looks")) one += '[' + field(path, "looks") + ']';
    }
    return all;
  }

  // Saves a text, which must then read as it is, and gives the nodes.
  std::vector<std::string> after(const std::string& wanted) {
    type(wanted);
    EXPECT_EQ(text(), wanted);
    EXPECT_EQ(again().text(), wanted);
    return nodes();
  }

 private:
  std::string path_;
};

TEST(TiogaText, TabsAreLevelsAndDashesAreComments) {
  EXPECT_THAT(Typed::from("").after("a\n\t-- b\n\n\t\t\t\tc\n--d\n-- --e\n-- \n\t\t-- f\n  g\n\t\n"),
              ElementsAre("a", ">#b", ">>", ">>>\tc", "#--d", "#-- --e", "#-- ", ">\t-- f", "  g", "\t"));
}

TEST(TiogaText, AnEmptyTextPacksAsTheEmptyDocument) {
  Typed file = Typed::from("");
  EXPECT_EQ(file.text(), "");
  EXPECT_EQ(file.read("props/NewlineDelimiter.bin"), "\n");
  EXPECT_TRUE(file.document->report().identical && file.document->report().oddities.empty());
}

TEST(TiogaText, OnlyPlainNewNamesAreClaimed) {
  for (const char* name : {"a.mesa", "Notes.tioga"}) EXPECT_TRUE(format().claimsName(name)) << name;
  for (const char* name : {".a.mesa", ".mesa", "a.mesa~", "a.mesa.~1~", "#a.mesa#", "a.txt"})
    EXPECT_FALSE(format().claimsName(name)) << name;
}

TEST(TiogaText, ANewLineJoinsTheNodeAroundItUnlessItIsCodeInAComment) {
  Typed file = Typed::from("x\n-- y\n");
  file.set(0, "text", "a␍b");
  file.set(1, "text", "c\nd");
  file.set(1, "format", "note");
  EXPECT_THAT(file.after("a\n\t-- 1\nb\n-- c\n\n-- 2\n-- d\n"),
              ElementsAre("a␍\t-- 1␍b", "#c\n\n2\nd{note}"));
  EXPECT_THAT(file.after("a\n\t-- 1\nb\n-- c\n\n-- 2\ncode\n-- d\n"),
              ElementsAre("a␍\t-- 1␍b", "#c\n\n2{note}", "code{note}", "#d{note}"));
}

TEST(TiogaText, DashesMakeAndUnmakeACommentAndTheLooksStay) {
  Typed file = Typed::from("one two\nx\n");
  file.set(0, "looks", "4 6 b");
  file.set(1, "text", "-- code with dashes");
  EXPECT_THAT(file.after("-- one two\n-- code with more dashes\n"),
              ElementsAre("#one two[4 6 b]", "-- code with more dashes"));
  EXPECT_THAT(file.after("one two\n"), ElementsAre("one two[4 6 b]"));
  EXPECT_THAT(file.after("one\ntwo\n"), ElementsAre("one", "two[0 2 b]"));
}

TEST(TiogaText, ANodeOfSeveralLinesIsIndentedAsAWhole) {
  Typed file = Typed::from("top\nx\n\nend\n");
  file.set(1, "text", "a\n\tb");
  EXPECT_THAT(file.after("top\n\ta\n\t\tb\n\n\tend\n"), ElementsAre("top", ">a\n\tb", ">", ">end"));
  EXPECT_THAT(file.after("top\n\t\ta\n\tb\n\n\tend\n"), ElementsAre("top", ">\ta\nb", ">", ">end"));
}

TEST(TiogaText, SymbolsShowAsDrawnExceptInWhatACompilerReads) {
  for (const std::string path : {"/a.tioga", "/a.mesa!2"}) {
    Typed file = Typed::from("0 < r\n0 < r\n-- 0 < p\n", path);
    for (const std::size_t place : {0, 1, 2}) file.set(place, "looks", place == 2 ? "2 2 m\n4 4 g" : "2 2 m");
    file.set(1, "format", "code2");
    EXPECT_EQ(file.again().text(),
              (path == "/a.tioga" ? "0 ≤ r" : "0 < r") + std::string("\n0 < r\n-- 0 ≤ π\n"));
  }
}

TEST(TiogaText, ATypedSymbolGetsTheCodeAndTheFontThatShowIt) {
  Typed file = Typed::from("-- 0 < r\n", "/a.mesa");
  file.set(0, "looks", "2 2 m");
  EXPECT_THAT(file.after("-- 0 ≥ r\n"), ElementsAre("#0 > r[2 2 m]"));
  EXPECT_THAT(file.after("0 ≥ r\n"), ElementsAre("0 ≥ r"));
  EXPECT_THAT(file.after("-- 0 ∧ r\n"), ElementsAre("#0 & r[2 2 m]"));
  EXPECT_THAT(test::failureOf([&] { file.type("a\n0 ∧ r\n"); }),
              HasSubstr("at line 2 is only in the Math font"));
  EXPECT_THAT(test::failureOf([&] { file.type("a\n\n☃\n"); }), HasSubstr("at line 3, column 1"));
  EXPECT_THAT(file.after("-- 0 < r\n"), ElementsAre("#0 < r"));
}

TEST(TiogaText, OtherSpellingsOfTheSameTextChangeNothing) {
  Typed file = Typed::from("é\n\tb\n");
  for (const char* text : {"é\r\n\tb\r\n", "é\r\tb", "\xEF\xBB\xBFé\n\tb\n", "\xE9\n\tb\n", "e\u0301\n\tb\n"})
    EXPECT_FALSE(file.type(text)) << text;
  EXPECT_TRUE(file.changes.empty());
}

TEST(TiogaText, ALineThatIsCutAndPastedInAnotherSaveGetsItsNodeBack) {
  Typed file = Typed::from("-- x\nend\n");
  file.set(0, "text", "one\ntwo");
  file.set(0, "looks", "4 6 i");
  file.type("end\n");
  EXPECT_THAT(file.after("end\n\t-- one\n\t-- two\n"), ElementsAre("end", ">#one\ntwo[4 6 i]"));
}

TEST(TiogaText, BareTextKeepsItsLineEndsAndStaysBareWhileItCan) {
  Typed file("a\r\t-- b\nc\rd");
  EXPECT_EQ(file.text(), "a\n\t-- b\nc\nd");
  file.after("a\n\t-- b ←\nc\nnew\nd\n");
  EXPECT_EQ(file.bytes(), "a\r\t-- b \xAC\nc\rnew\rd\r");
  EXPECT_THAT(file.after("a ≤ b\n"), ElementsAre("a ≤ b"));
  file.after("a\n");
  EXPECT_EQ(file.bytes(), "a\r");
}

TEST(TiogaText, NodesFarBelowAChangeStillGetLevelsThatCanBe) {
  std::string stairs;
  for (std::size_t level = 1; level < 100; ++level) stairs += std::string(level, '\t') + "x\n";
  Typed file = Typed::from("top\n" + stairs);
  file.type(stairs);
  EXPECT_THAT(file.document->takeRemarks(), ElementsAre(HasSubstr("99, such as line 1")));
  EXPECT_EQ(file.again().text(), stairs);
}

std::string awkwardLine() {
  return std::string(test::below(3) * test::below(3), '\t') +
         test::someOf({"--", "-- ", "-- ", " ", "\t", "tide", "a", "<", "≤", "π", "←", "∓"}, 3);
}

// Nodes of several lines, in every font. Each has a format of its own.
Typed awkwardDocument(const std::string& path) {
  Typed file = Typed::from("a\n\tb\n\t\tc\n\t\td\n\te\nf\n\tg\nh\n", path);
  for (std::size_t place = 0; place < 8; ++place) {
    std::string text = awkwardLine();
    for (std::size_t more = test::below(3); more != 0; --more)
      text += (test::below(3) == 0 ? "␍" : "\n") + awkwardLine();
    if (test::below(2) == 0) text += " mark" + std::to_string(place) + ';';
    if (test::below(6) == 0) text.clear();
    file.set(place, "text", text + '\n');
    file.set(place, "format", (test::below(2) == 0 ? "code" : "body") + std::to_string(place));
    if (test::below(2) == 0) file.set(place, "comment", "");
    if (!text.empty() && test::below(2) == 0)
      file.set(place, "looks", std::string("0 0 ") + "mgb"[test::below(3)]);
  }
  return file.again();
}

std::vector<std::string> splitLines(std::string_view text) {
  std::vector<std::string> lines;
  while (!text.empty()) lines.emplace_back(takeUntil(text, '\n'));
  return lines;
}

void editLines(std::vector<std::string>& lines) {
  const auto at = lines.begin() + static_cast<std::ptrdiff_t>(test::below(lines.size() + 1));
  const std::size_t action = at == lines.end() ? 0 : test::below(9);
  if (action == 0) return void(lines.insert(at, awkwardLine()));
  const auto end =
      at + 1 + static_cast<std::ptrdiff_t>(test::below(std::min<std::size_t>(4, lines.end() - at)));
  const std::size_t tabs = std::min(at->find_first_not_of('\t'), at->size());
  if (action == 1) lines.erase(at, end);
  if (action == 2) *at += awkwardLine();
  if (action == 3) std::rotate(lines.begin(), at, end);
  if (action == 4) std::for_each(at, end, [](std::string& line) { line.insert(0, "\t"); });
  if (action == 5)
    std::for_each(at, end, [](std::string& line) { line.erase(0, line.starts_with('\t') ? 1 : 0); });
  if (action == 6) at->compare(tabs, 3, "-- ") == 0 ? at->erase(tabs, 3) : at->insert(tabs, "-- ");
  if (action == 7 && at->find(' ') != std::string::npos) (*at)[at->find(' ')] = '\n';
  if (action == 8 && at + 1 != lines.end()) {
    *at += at[1];
    lines.erase(at + 1);
  }
}

// The format of the node that holds a mark.
std::string formatAt(const Typed& file, const std::string& mark) {
  for (const std::string& path : file.paths()) {
    if (file.field(path, "text").find(mark) != std::string::npos) return file.field(path, "format");
  }
  return {};
}

void checkOneSave(Typed& file) {
  const std::string before = file.text();
  const std::string bytes = file.bytes();
  file.changes = {};
  RC_ASSERT(!file.type(before) && file.changes.empty());
  const std::vector<std::string> old = splitLines(before);
  std::vector<std::string> lines = old;
  for (std::size_t count = 1 + test::below(4); count != 0; --count) editLines(lines);
  std::string wanted;
  for (const std::string& line : lines) wanted += line + '\n';
  RC_LOG() << testing::PrintToString(file.nodes()) << " becomes " << testing::PrintToString(wanted) << '\n';
  std::map<std::string, std::string> formats;
  for (const std::string& line : old) {
    const std::size_t at = line.find("mark");
    if (at != std::string::npos && std::ranges::count(lines, line) == 1)
      formats[line.substr(at, 6)] = formatAt(file, line.substr(at, 6));
  }
  const test::Snapshot tree = file.withAnnex();
  Undo undo;
  const std::string refusal = test::failureOf([&] { undo = file.type(wanted); });
  if (!refusal.empty()) {
    RC_ASSERT(refusal.find("only in the Math font") != std::string::npos && file.bytes() == bytes);
    return;
  }
  RC_ASSERT(test::unreported(tree, file.withAnnex(), file.changes).empty());
  RC_ASSERT(file.text() == wanted);
  RC_ASSERT(file.again().text() == wanted);
  for (const auto& [mark, format] : formats) RC_ASSERT(formatAt(file, mark) == format);
  if (!undo || test::below(3) != 0) return;
  RC_ASSERT(file.undo(undo));
  RC_ASSERT(file.bytes() == bytes && file.text() == before);
}

TEST(TiogaText, TheThreeLawsHoldForRandomEdits) {
  EXPECT_TRUE(rc::check([] {
    Typed file = awkwardDocument(test::below(2) == 0 ? "/a.mesa" : "/a.tioga");
    for (int round = 0; round < 4; ++round) checkOneSave(file);
  }));
}

TEST(TiogaText, TheLawsHoldForBareTextToo) {
  EXPECT_TRUE(rc::check([] {
    Typed file(test::someOf({"a", "\r", "\n", "\t", "-- ", "\xAC"}, 12) + '\n');
    for (int round = 0; round < 3; ++round) checkOneSave(file);
  }));
}

TEST(TiogaText, EveryEditOfTheTreeReportsTheText) {
  Typed file = Typed::from("a < b\n");
  const ValuePtr view = file.document->view(textView);
  const std::vector<std::array<std::string, 3>> steps{{"looks", "2 2 m", "a ≤ b\n"},
                                                      {"format", "code", "a < b\n"},
                                                      {"comment", "", "-- a ≤ b\n"},
                                                      {"text", "c < d", "-- c ≤ d\n"}};
  for (const auto& [name, value, text] : steps) {
    view->size();
    file.changes = {};
    file.set(0, name, value);
    EXPECT_THAT(file.changes.nodes, testing::Contains(view->id())) << name;
    EXPECT_EQ(view->readPart(0, 100), text);
  }
  file.changes = {};
  file.remove(file.paths().front());
  EXPECT_THAT(file.changes.nodes, testing::Contains(view->id()));
}

TEST(TiogaText, AnEditAndItsInverseGiveTheOldBytes) {
  Typed made = Typed::from("Module\n\tProcedure\n\t\t-- a comment\nAddress\nThe bold word\nLast\n");
  made.set(3, "text", "Xerox\n\t\t3333 Coyote Hill Road\nPalo Alto");
  made.set(3, "looks", "0 28 b");
  made.set(4, "looks", "4 8 b");
  const std::string original = made.bytes();
  const std::string text = made.text();
  for (const auto& [old, now] :
       std::vector<std::pair<std::string, std::string>>{{"\tProcedure\n", ""},
                                                        {"Xerox\n", ""},
                                                        {"Palo Alto\nThe bold word\n", ""},
                                                        {"bold ", ""},
                                                        {"word\nLast", "word Last"},
                                                        {"bold word", "bold\nword"},
                                                        {"-- a comment", "a comment"},
                                                        {text, ""}}) {
    Typed file(original);
    file.type(test::replaced(text, old, now));
    file.type(text);
    EXPECT_EQ(file.bytes(), original) << old;
  }
}

TEST(TiogaText, ALineThatIsCutFromItsNodeKeepsItsLooksWhereItIsPasted) {
  Typed file = Typed::from("Address\nNext\n");
  file.set(0, "text", "Xerox\nPalo Alto");
  file.set(0, "looks", "6 10 i");
  file.set(0, "format", "block");
  file.type("Xerox\nNext\n");
  EXPECT_THAT(file.after("Xerox\nNext\nPalo Alto\n"),
              ElementsAre("Xerox{block}", "Next", "Palo Alto{block}[0 4 i]"));
}

TEST(TiogaText, TakingAChangeBackLeavesWhatTheTreeHasSetSince) {
  Typed file = Typed::from("The bold word\n");
  file.set(0, "looks", "4 8 b");
  file.type("The word\n");
  file.set(0, "format", "head");
  EXPECT_THAT(file.after("The bold word\n"), ElementsAre("The bold word{head}"));
}

TEST(TiogaText, WhatIsRememberedOfRemovedLinesIsBounded) {
  Typed file = Typed::from("kept\nearly\n");
  file.set(1, "format", "first");
  file.type("kept\n");
  const auto churn = [&](int saves) {
    for (int save = 0; save < saves; ++save) {
      std::string text = "kept\n";
      for (int line = 0; line < 500; ++line) text += fmt::format("note {} {} {}\n", saves, save, line);
      file.type(text);
      file.type("kept\n");
    }
  };
  churn(5);
  EXPECT_THAT(file.after("kept\nearly\n"), ElementsAre("kept", "early{first}"));
  file.type("kept\n");
  churn(30);
  EXPECT_THAT(file.after("kept\nearly\n"), ElementsAre("kept", "early"));
}

TEST(TiogaText, SpacesInThePlaceOfTabsAreRefused) {
  for (const char* path : {".relicfs/document.txt", "outline.txt"}) {
    Typed file = Typed::from("Tides\n\tHigh water\n\t\tat noon\n");
    for (const char* text : {"Tides\n    High water\n        at noon\n", "Tides\n High water\n  at noon\n",
                             "Tides\n  High tide\n\tat noon\n"})
      EXPECT_THAT(test::failureOf([&] { file.write(path, text); }),
                  HasSubstr("line 2 has spaces where it had tabs"));
    file.write(path, "Tides\n\t  High water\nat noon\n");
    EXPECT_THAT(file.nodes(), ElementsAre("Tides", ">  High water", "at noon"));
  }
}

}  // namespace
}  // namespace relicfs::tioga
