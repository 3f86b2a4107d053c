#include "expectations.h"

namespace relicfs::aqua {
namespace {

using namespace spell;

std::string afterWriting(const std::string& bytes, const std::string& path, const std::string& text) {
  Opened opened(bytes);
  opened.write(path, text);
  return opened.saved();
}

TEST(Edit, ChangesOneUseOfAnAtom) {
  const std::string bytes = holdingAll({atom(50, "red"), ref(50)});
  EXPECT_EQ(afterWriting(bytes, "a.atom", "blue\n"), holdingAll({atom(51, "blue"), atom(50, "red")}));
  EXPECT_EQ(afterWriting(holdingAll({atom(50, "red"), atom(51, "blue")}), "b.atom", "red"), bytes);
}

TEST(Edit, KeepsAStringsIdsOrderAndPadding) {
  const std::string bytes = holding(string(50, "new contents", 3));
  EXPECT_EQ(afterWriting(bytes, "a.txt", "older\n"), holding(string(50, "olderontents", 5)));
  EXPECT_EQ(afterWriting(bytes, "a.txt", "n\n"), holding(string(50, std::string("n\0\0 contents", 12), 1)));
  EXPECT_EQ(afterWriting(bytes, "a.txt", "thirteen byte"),
            holding(string(50, "thirteen byte" + std::string(15, '\0'), 13)));
}

TEST(Edit, GivesAStringItsFirstBlob) {
  const std::string fresh = holding(dictionary(50, {integer(0), integer(0)}, {{"capacity", 0}, {"size", 1}}));
  EXPECT_EQ(afterWriting(fresh, "a.txt", ""), fresh);
  EXPECT_EQ(Opened(afterWriting(fresh, "a.txt", "tide\n")).read("a.txt"), "tide\n");
}

TEST(Edit, GrowsAListAsTheOriginalDoes) {
  Opened opened(holding(list(50, {integer(1), "N", "t"}, 1, 3)));
  opened.write("a.list/0.5.int", "2");
  EXPECT_EQ(opened.saved(), holding(list(50, {integer(2), integer(1), "t"}, 2, 3)));
  opened.write("a.list/001.bool", "no");
  EXPECT_EQ(opened.saved(), holding(list(50, {integer(2), integer(1), "f", "N", "N", "N", "N"}, 3, 6)));
}

TEST(Edit, WritesTextBackInItsEncoding) {
  Opened opened(holdingAll({atom(50, "caf\xE9"), atom(51, "café")}));
  EXPECT_THAT(failureOf([&] { opened.write("a.atom", "5 €\n"); }), HasSubstr("ISO 8859-1"));
  EXPECT_THAT(failureOf([&] { opened.write("a.atom", "ÿ\n"); }), HasSubstr("0xFF"));
  opened.write("a.atom", "tea\n");
  opened.write("a.atom", "the\xCC\x81\r\n");
  opened.write("b.atom", "th\xE9\n");
  EXPECT_EQ(opened.saved(), holdingAll({atom(52, "th\xE9"), atom(53, "thé")}));
}

TEST(Edit, KeepsReturnsOnlyWhereTheyAreData) {
  Opened opened(holding(string(50, "a\r\nb", 4)));
  opened.write("a.txt", "a\r\nc\n");
  opened.write("copy.txt", "a\r\nc\n");
  opened.write("typed.txt", "a\r\nc\r\n");
  EXPECT_EQ(opened.read("a.txt") + opened.read("copy.txt") + opened.read("typed.txt"),
            "a\r\nc\na\r\nc\na\nc\n");
}

TEST(Edit, SavingWhatIsShownChangesNothing) {
  const std::string oddNan = dictionary(60, {blob(62, std::string(8, '\xFF'))}, {{"_float", 0}});
  Opened opened(holdingAll(
      {integer(INT32_MAX), atom(50, std::string(127, 'y')), atom(51, "_nil"), oddNan, "T19991399000000000"}));
  for (const char* name : {"a.int", "b.atom", "c.atom", "d.float", "e.date"}) {
    const std::string text = opened.read(name);
    opened.write(name, text);
    EXPECT_TRUE(opened.changes.empty()) << name;
    const Undo undo = opened.remove(name);
    EXPECT_NO_THROW(opened.document->root()->screen(name, text)) << name;
    EXPECT_TRUE(undo(opened.changes));
    opened.changes = {};
  }
}

TEST(Edit, RefusesAtWriteWhatTheOriginalWouldMangle) {
  const Opened opened(sample());
  const auto fault = [&](const std::string& name, const std::string& text) {
    return failureOf([&] { opened.document->root()->screen(name, text); });
  };
  EXPECT_THAT(fault("visitors.int", "268435456\n"), HasSubstr("-268435456 to 268435455"));
  EXPECT_THAT(fault("name.atom", std::string(127, 'x')), HasSubstr("at most 126"));
  EXPECT_THAT(fault("name.atom", std::string("a\0b", 3)), HasSubstr("NUL"));
  EXPECT_THAT(fault(std::string(127, 'k') + ".int", "1\n"), HasSubstr("at most 126"));
  EXPECT_THAT(fault("%FF.int", "1\n"), HasSubstr("0xFF"));
  EXPECT_THAT(fault("big.long", "1\n"), HasSubstr("original cannot read"));
  EXPECT_THAT(fault("visitors.txt", "x\n"), HasSubstr("taken by visitors.int"));
  EXPECT_THAT(fault("visitors:.int", "1\n"), HasSubstr("setter"));
  EXPECT_THAT(fault("@actions", "name 8\n"), HasSubstr("0 to 7"));
  for (const char* name : {"visitors.int", "open.bool", "keeper.nil", "new.float", "@actions"})
    EXPECT_NE(fault(name, "junk\n"), "") << name;
  EXPECT_THAT(failureOf([] { afterWriting(sample(), "name.atom", "_nil\n"); }), HasSubstr("as nil"));
}

TEST(Edit, StopsAt255SlotsAndInTheRootAt254) {
  for (const auto& [folder, most] : {std::pair<std::string, int>("", 254), {"a/", 255}}) {
    Opened opened(holding(dictionary(50, {"N"}, {{"a", 0}})));
    for (int i = 1; i < most; ++i) opened.write(folder + std::to_string(i) + ".int", "1");
    const std::string limit = std::to_string(most) + " slots";
    const std::string top = folder;
    EXPECT_THAT(failureOf([&] { opened.write(top + "more.int", "1"); }), HasSubstr(limit));
    EXPECT_THAT(failureOf([&] { opened.link(top + "more.link", top + "1.int"); }), HasSubstr(limit));
    EXPECT_THAT(failureOf([&] { opened.write(top + "@actions", "a: 1 a"); }), HasSubstr(limit));
    const Opened saved(opened.saved());
    EXPECT_EQ(saved.list(folder).size(), most);
    EXPECT_THAT(saved.document->report().oddities, testing::IsEmpty());
  }
}

TEST(Edit, ARootThatCameFullIsReportedAndCanBeEdited) {
  std::vector<Slot> slots;
  while (slots.size() < 255) slots.push_back({std::to_string(slots.size()), slots.size()});
  Opened opened(stream(dictionary(33, std::vector(255, integer(1)), slots)));
  EXPECT_THAT(opened.document->report().oddities, testing::ElementsAre(HasSubstr("destroys the file")));
  opened.move("7.int", "seven.int");
  EXPECT_EQ(Opened(opened.saved()).read("seven.int"), "1\n");
}

TEST(Edit, AKeyNamedParentIsLoggedAndReported) {
  Opened opened(holding("N"));
  opened.write("parent.int", "1");
  EXPECT_THAT(opened.document->takeRemarks(), testing::ElementsAre(HasSubstr("leaves out a key named")));
  EXPECT_THAT(Opened(opened.saved()).document->report().oddities,
              testing::ElementsAre("keys named parent, which the original leaves out when it saves: 1"));
}

TEST(Edit, StopsWhereTheReaderWould) {
  Opened opened(holding("N"));
  std::string path = "b.list";
  for (int i = 0; i < 250; ++i, path += "/1.list") opened.makeFolder(path);
  EXPECT_THAT(failureOf([&] { opened.makeFolder(path); }), HasSubstr("limit of 500 levels"));
  opened.makeFolder("c");
  EXPECT_THAT(failureOf([&] { opened.move("b.list", "c/b.list"); }), HasSubstr("limit of 500 levels"));
  EXPECT_TRUE(Opened(opened.saved()).document->report().identical);
}

TEST(Edit, TakesNoEditorsSideFile) {
  const Opened opened(sample());
  for (const char* name : {"4913", "name.atom~", ".name.atom.swp", "#name.atom#", "sedAb12Cd", ".#name.atom",
                           "name.atom.orig", "001.atom~"}) {
    for (const char* folder : {"", "filters.list"}) {
      EXPECT_FALSE(opened.node(folder)->asFolder()->fits(name, Kind::value)) << name;
      EXPECT_FALSE(opened.node(folder)->asFolder()->fits(name, Kind::link)) << name;
      EXPECT_FALSE(opened.node(folder)->asFolder()->isOrdered(name)) << name;
    }
  }
}

TEST(Edit, ConvertsByRenaming) {
  Opened opened(sample());
  opened.move("visitors.int", "visitors.float");
  opened.move("name.atom", "name.txt");
  opened.move("filters.list", "filters.array");
  opened.makeFolder("new");
  opened.move("new", "new.list");
  EXPECT_THAT(failureOf([&] { opened.move("notice.txt", "notice.int"); }), HasSubstr("not a number"));
  EXPECT_THAT(failureOf([&] { opened.move("site", "site.list"); }), HasSubstr("make a new folder"));
  EXPECT_EQ(opened.read("visitors.float"), "1284.0\n");
  EXPECT_EQ(Opened(opened.saved()).tree(), opened.tree());
}

TEST(Edit, RenamingThereAndBackKeepsEveryByte) {
  Opened opened(sample());
  for (const auto& [from, to] : Tree{{"notice.txt", "x.atom"},
                                     {"visitors.int", "y.txt"},
                                     {"filters.list/002.atom", "filters.list/9.atom"}}) {
    opened.move(from, to);
    EXPECT_NE(opened.saved(), sample());
    opened.move(to, from);
    EXPECT_EQ(opened.saved(), sample()) << from;
  }
}

TEST(Edit, FindsUnusedIdsAfterTheGreatest) {
  EXPECT_EQ(afterWriting(holdingAll({atom(UINT32_MAX, "x"), ref(UINT32_MAX)}), "b.atom", "y"),
            holdingAll({atom(UINT32_MAX, "x"), atom(36, "y")}));
}

TEST(Actions, SettersFollowTheirGetter) {
  Opened opened(sample());
  opened.move("visitors.int", "guests.int");
  EXPECT_EQ(opened.read("@actions"), "guests:\t1\tguests\n");
  opened.move("guests.int", "site/guests.int");
  EXPECT_EQ(opened.entry("@actions"), nullptr);
  EXPECT_EQ(Opened(opened.saved()).read("site/@actions"), "guests:\t1\tguests\n");
  opened.remove("site/guests.int");
  EXPECT_EQ(Opened(opened.saved()).entry("site/@actions"), nullptr);
}

TEST(Actions, AreWrittenAsATable) {
  Opened opened(holdingAll({integer(8), "N"}));
  opened.write("@actions", "\r\n a   +2\r\nset%20a:\t3 a\r\n\r\nb 0\r\n");
  EXPECT_EQ(opened.read("@actions"), "a\t2\nset%20a:\t3\ta\n");
  EXPECT_EQ(opened.saved(),
            stream(dictionary(33, {integer(8), "N"}, {{"a", 0, 2}, {"b", 1}, {"set a:", 0, 3}})));
  EXPECT_THAT(failureOf([&] { opened.write("@actions", "a 2\nc 2\n"); }),
              HasSubstr("line 2: this dictionary has no key"));
  EXPECT_THAT(failureOf([&] { opened.write("@actions", "b 1 a\n"); }), HasSubstr("value of its own"));
  EXPECT_THAT(failureOf([&] { opened.write("@actions", "a 2\na 4\n"); }), HasSubstr("already"));
  EXPECT_THAT(failureOf([&] { opened.write("@actions", "a 1\na: 1 a\n"); }), HasSubstr("needs a getter"));
  opened.link("c.link", "b.nil");
  EXPECT_THAT(failureOf([&] { opened.write("@actions", "c 1\n"); }),
              HasSubstr("shares its value with a getter"));
  opened.remove("c.link");
  opened.remove("@actions");
  EXPECT_EQ(opened.saved(), holdingAll({integer(8), "N"}));
  EXPECT_THROW(opened.write("@actions", "c: 1 c\n"), NotYet);
}

TEST(Saving, APlanHoldsTheStateOfItsMomentWhateverFollows) {
  const auto editSome = [](Opened& opened) {
    opened.write("notice.txt", "first");
    opened.write("site/height.int", "7");
    opened.write("filters.list/9.atom", "green");
  };
  Opened undisturbed(sample());
  editSome(undisturbed);
  Opened opened(sample());
  editSome(opened);
  SavePlan plan = opened.document->save({}, opened.changes);
  ASSERT_TRUE(plan.at(0).deferred);
  opened.write("notice.txt", "second");
  for (const char* path : {"site/height.int", "filters.list/9.atom", "telescopes"}) opened.remove(path);
  opened.document = nullptr;
  complete(plan);
  EXPECT_EQ(joinPieces(plan.at(0).content), undisturbed.saved());
}

}  // namespace
}  // namespace relicfs::aqua
