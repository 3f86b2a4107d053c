// Tests a graph's text: how it reads, what a save of it keeps and refuses, and the three laws.
#include "expectations.h"
#include "random_edits.h"
#include "support/notation_laws.h"
#include "support/replacing.h"

namespace relicfs::aqua {
namespace {

using test::replaced;
using test::textPath;
using testing::ElementsAre;

// The text is not screened as a file of a folder would be, since the laws do that themselves.
test::Opened openText(const std::string& text) { return {format(), test::packedText(format(), text)}; }

std::string textRefusal(const std::string& bytes, const std::string& text) {
  test::Opened file(format(), bytes);
  EXPECT_FALSE(test::saveLawfully(file, text));
  return failureOf([&] { file.write(textPath, text); });
}

// Without labels, getters, the form of numbers, rows of bytes, and the colon of an instruction.
std::string unlabelled(const std::string& text) {
  std::string kept;
  for (std::string_view rest = text; !rest.empty();) {
    std::string line(takeUntil(rest, '\n'));
    if (line.find_first_not_of("\t 0123456789ABCDEF") == std::string::npos) continue;
    if (const std::size_t label = line.find(" &"); label != std::string::npos)
      line.erase(label, line.find_first_of(" :", label + 1) - label);
    line.resize(std::min({line.size(), line.find(" sets "), line.find(".float = ")}));
    if (line.ends_with(':')) line.pop_back();
    if (line.ends_with(" -0")) line.erase(line.size() - 2, 1);
    kept += line + '\n';
  }
  return kept;
}

std::size_t editTextAtRandom(const std::string& bytes, unsigned seed, int steps) {
  test::Opened file(format(), bytes);
  test::RandomLines lines(seed,
                          {"k1.int = 7", ".int = 7", "\"k 2.txt\" = \"é\\r\\n\"", ".atom = \"x\"",
                           "k3:", "-:\n\tk.nil = nil", "push object 4", "k4.list \"n\":\n\t.bool = true",
                           "k5.array:", "k6.bin = bytes\n\tFF", "k7 &k7:", "k8.link -> &k7", ".link -> &k7",
                           "k9.link -> top", "\"k1:\" action 1 sets k1", "k1.txt &k7 = \"\"", "k2.stream:"});
  return test::saveAtRandom(file, lines, steps, [&](const std::string& text) {
    EXPECT_EQ(unlabelled(file.read(textPath)), unlabelled(text));
    EXPECT_EQ(Opened(file.saved()).graph(), Opened(test::packedText(format(), text)).graph()) << text;
  });
}

const std::string moduleText = R"(Root:
	count.int = 5
	"count:" action 1 sets count
	"add:":
		n.int action 2 = 8
		_assemble.list "__assemble":
			slotName "add:"
			pushimmediate object 2
			pushimmediate object 0.5
			pushimmediate object:
				operand:
			call
	site &site:
		note.txt = "two\nlines"
	all.array:
		.link -> &site
		-:
			raw.bin = bytes
				00 FF
		.nil = nil
)";

TEST(AquaText, ReadsAsItWasPacked) {
  const test::Opened file = openText(moduleText);
  EXPECT_EQ(file.read(textPath), moduleText);
  EXPECT_EQ(file.read("Root/@actions"), "count:\t1\tcount\n");
  EXPECT_EQ(file.read("Root/add:/_assemble.list/002/operand.int"), "2\n");
  EXPECT_EQ(file.read("Root/add:/_assemble.list/003/operand.float"), "0.5\n");
  EXPECT_EQ(file.read("Root/all.array/001.link/note.txt"), "two\nlines\n");
}

TEST(AquaText, AChangedLineIsTheEditThatTheTreeWouldMake) {
  const std::string packed = test::packedText(format(), moduleText);
  const std::tuple<std::string, const char*, const char*, std::function<void(Opened&)>> edits[] = {
      {sample(), "Bring a warm", "Bring a",
       [](Opened& f) { f.write("notice.txt", "Open on clear Friday nights.\nBring a coat."); }},
      {sample(), "site:", "place:", [](Opened& f) { f.move("site", "place"); }},
      {sample(), "altitude.int = 412", "altitude.txt = \"412\"",
       [](Opened& f) { f.move("site/altitude.int", "site/altitude.txt"); }},
      {sample(), "\t.atom = \"green\"\n", "", [](Opened& f) { f.remove("filters.list/002.atom"); }},
      {sample(), "filters.list", "filters.array", [](Opened& f) { f.move("filters.list", "filters.array"); }},
      {sample(), "\"autumn\"", "\"fall\"", [](Opened& f) { f.write("nights.list/@name", "fall"); }},
      {spell::tangle(), "café", "thé", [](Opened& f) { f.write("note.link", "thé"); }},
      {packed, "object 2", "object 3",
       [](Opened& f) { f.write("Root/add:/_assemble.list/002/operand.int", "3"); }}};
  for (const auto& [bytes, old, next, edit] : edits) {
    test::Opened byText(format(), bytes);
    Opened byTree(bytes);
    byText.write(textPath, replaced(byText.read(textPath), old, next));
    edit(byTree);
    EXPECT_EQ(byText.saved(), byTree.saved()) << next;
    EXPECT_EQ(byText.tree(), byTree.tree()) << next;
  }
}

TEST(AquaText, AMovedBranchKeepsItsObjectsAndOtherCellsTheirNames) {
  test::Opened file(format(), sample());
  std::string text = file.read(textPath);
  const std::size_t start = text.find("site:");
  text.erase(start, text.find("telescopes:") - start);
  const std::string cell =
      "\t-:\n\t\tlatitude.float = 54.25\n\t\tlongitude.float = -2.5\n\t\taltitude.int = 412\n";
  const NodeId latitude = file.node("site/latitude.float")->id();
  test::saveLawfully(file, replaced(text, "\t.atom = \"green\"", cell + "\t.atom = \"green\""));
  EXPECT_THAT(file.list("filters.list"), ElementsAre("001.atom", "001.5", "002.atom", "003.atom"));
  EXPECT_EQ(file.node("filters.list/001.5/latitude.float")->id(), latitude);
}

TEST(AquaText, TheRulesOfTheTreeHold) {
  const std::string text = test::Opened(format(), sample()).read(textPath);
  std::string wide = "wide:\n";
  for (int i = 0; i < 256; ++i) wide += fmt::format("\tk{}.nil = nil\n", i);
  const std::pair<std::string, const char*> faults[] = {
      {wide, "line 257: the original holds at most 255 slots"},
      {"a &a:\n\tb:\n\t\tc.link -> &a\n", "line 3: that would make a cycle"},
      {"a.link -> top\n", "line 1: that would make a cycle"},
      {"a.int = 268435456\n", "line 1: \"268435456\" is not a number"},
      {"a.long = 1\n", "line 1: the original cannot read"},
      {"a.atom = \"_nil\"\n", "line 1: the original loads the atom"},
      {std::string(127, 'k') + ".nil = nil\n", "line 1: this cannot be a key"},
      {"a.int action 8 = 1\n", "line 1: \"8\" is not a number from 0 to 7"},
      {"a.int &a = 1\nb:\n\tc.link -> &a\n", "line 3: this .int value is no object"},
      {"a.int = 1\na.txt = \"\"\n", "line 2: the key \"a\" is taken by line 1"},
      {"a.int = 1\na%~2.int = 1\n", "line 2: \"a%~2\" repeats the key"},
      {"a.link -> &b\n", "line 1: no line has the label \"&b\""},
      {"a &refractor:\n", "has the label \"&refractor\" already"},
      {"\"a:\" action 1 sets a\n", "line 1: this sets \"a\""},
      {"a = 1\n", "line 1: a value's name ends in its type"},
      {"a.list:\n\tb.int = 1\n", "line 2: \"b.int\" is not a cell"}};
  for (const auto& [lines, message] : faults)
    EXPECT_THAT(textRefusal(sample(), lines + text), HasSubstr(message));
}

TEST(AquaText, AMoveThatMakesACycleIsRefused) {
  const std::string bytes = test::packedText(format(), "a &a:\n\tx.nil = nil\nb:\n\tto.link -> &a\n");
  EXPECT_THAT(textRefusal(bytes, "a &a:\n\tx.nil = nil\n\tb:\n\t\tto.link -> &a\n"), HasSubstr("cycle"));
}

TEST(AquaText, AKeyNamedParentGetsARemark) {
  test::Opened file(format(), sample());
  file.write(textPath, file.read(textPath) + "parent.int = 1\n");
  EXPECT_THAT(file.document->takeRemarks(), ElementsAre(HasSubstr("\"parent\"")));
}

TEST(AquaText, GoesAsDeepAsAFileMay) {
  std::string text;
  for (std::size_t level = 0; level < 500; ++level) text += std::string(level, '\t') + "a:\n";
  test::Opened file = openText(text);
  EXPECT_EQ(file.read(textPath), text);
  EXPECT_THAT(failureOf([&] { file.write(textPath, text + std::string(500, '\t') + "a:\n"); }),
              HasSubstr("line 501: "));
}

TEST(AquaText, LongKeysThatStartAlikeAreGivenWhole) {
  std::string key;
  for (int i = 0; i < 100; ++i) key += "%01";
  const std::string text = key + "a.int = 1\n" + key + "b.int = 2\n";
  EXPECT_EQ(openText(text).read(textPath), text);
  test::Opened file = openText("");
  EXPECT_TRUE(test::saveLawfully(file, text));
  EXPECT_EQ(file.read(textPath), text);
}

TEST(AquaText, EmptyingCanBeTakenBack) {
  for (const std::string& bytes : {sample(), spell::tangle()}) {
    test::Opened file(format(), bytes);
    const Undo undo = test::saveLawfully(file, "");
    EXPECT_THAT(file.list(""), testing::IsEmpty());
    EXPECT_TRUE(file.undo(undo));
    EXPECT_EQ(file.saved(), bytes);
  }
}

TEST(AquaText, FollowsEveryEditOfTheTree) {
  for (unsigned seed = 0; seed < 4; ++seed) {
    std::mt19937 random(seed);
    Opened file(seed % 2 == 0 ? sample() : spell::tangle());
    RandomEdits edits(file, [&](std::size_t count) { return random() % count; });
    const ValuePtr view = file.document->view(textView);
    for (int i = 0; i < 40; ++i) {
      const std::string before = view->read();
      if (!edits.step()) continue;
      const std::string text = view->read();
      EXPECT_TRUE(text == before || std::ranges::count(file.changes.nodes, view->id()) != 0);
      Changes changes;
      EXPECT_FALSE(view->write(text, changes)) << text;
      EXPECT_EQ(Opened(test::packedText(format(), text)).graph(), file.graph()) << text;
    }
  }
}

TEST(AquaText, RandomEditsKeepTheLaws) {
  const std::string pairs = spell::stream('{' + spell::u32(33) + spell::u32(1) + spell::atom(34, "1") + "N}");
  for (const std::string& bytes :
       {sample(), spell::tangle(), test::packedText(format(), moduleText), pairs}) {
    std::size_t made = 0;
    for (unsigned seed = 0; seed < 5; ++seed) made += editTextAtRandom(bytes, seed, 40);
    EXPECT_GT(made, 10U);
  }
}

TEST(AquaText, EachFileOfTheCorpusIsPackedToItsTreeAndKeepsTheLaws) {
  if (test::corpusPath("aqua").empty()) GTEST_SKIP() << "the corpus is not here";
  std::size_t made = 0;
  unsigned seed = 0;
  for (const auto& [path, bytes] : test::soundFiles(format(), test::corpusPath("aqua"))) {
    SCOPED_TRACE(path);
    test::Opened file(format(), bytes);
    EXPECT_EQ(Opened(test::packedText(format(), file.read(textPath))).files(), Opened(bytes).files());
    EXPECT_FALSE(file.write(textPath, file.read(textPath)));
    made += editTextAtRandom(bytes, ++seed, 4);
  }
  EXPECT_GT(made, 10U);
}

}  // namespace
}  // namespace relicfs::aqua
