#include "expectations.h"

namespace relicfs::aqua {
namespace {

using namespace spell;

std::string point(std::uint32_t id) { return dictionary(id, {integer(1)}, {{"x", 0}}); }

TEST(Sharing, RemovingTheFirstUseMovesTheObjectToTheNext) {
  const std::string bytes = holding(array(40, {point(50), ref(50), ref(50)}));
  Opened opened(bytes);
  const Undo undo = opened.remove("a.array/001");
  EXPECT_EQ(opened.tree().at("a.array"), "002\n003.link\n");
  EXPECT_EQ(opened.tree().at("a.array/003.link"), "002");
  EXPECT_EQ(opened.saved(), holding(array(40, {point(50), ref(50)})));
  EXPECT_TRUE(undo(opened.changes));
  EXPECT_EQ(opened.tree(), Opened(bytes).tree());
  EXPECT_EQ(opened.saved(), bytes);
}

TEST(Sharing, ALinksNameStillWorksOnceItIsTheHome) {
  Opened opened(holding(array(40, {point(50), ref(50), ref(50), ref(50)})));
  opened.remove("a.array/001");
  EXPECT_EQ(opened.read("a.array/002.link/x.int"), "1\n");
  for (const char* name : {"a.array/002.link", "a.array/003.link", "a.array/004.link"}) opened.remove(name);
  EXPECT_EQ(opened.saved(), holding(array(40, {})));
}

TEST(Sharing, WhatIsUsedElsewhereOutlivesItsFolder) {
  Opened opened(sample());
  opened.remove("telescopes");
  EXPECT_EQ(opened.tree().at("nights.list/001/telescope/aperture.int"), "150\n");
  EXPECT_EQ(Opened(opened.saved()).tree(), opened.tree());
}

TEST(Sharing, ACycleThatNothingElseUsesGoes) {
  Opened opened(holding(array(40, {array(41, {ref(40)}), point(50)})));
  opened.remove("a.array");
  EXPECT_EQ(opened.saved(), stream(dictionary(33, {}, {})));
}

TEST(Sharing, NoEditMakesTheFirstCycle) {
  const std::string bytes = holdingAll({point(40), dictionary(50, {ref(40)}, {{"to", 0}}), point(60)});
  Opened opened(bytes);
  for (const char* target : {"", "a", "b"})
    EXPECT_THAT(failureOf([&] { opened.link("a/up.link", target); }), HasSubstr("cycle")) << target;
  EXPECT_THAT(failureOf([&] { opened.link("b/to.link", "b"); }), HasSubstr("cycle"));
  EXPECT_THAT(failureOf([&] { opened.move("b", "a/b"); }), HasSubstr("cycle"));
  EXPECT_THAT(failureOf([&] { opened.move("b/to.link", "a/to.link"); }), HasSubstr("cycle"));
  EXPECT_EQ(opened.saved(), bytes);
  const Undo undo = opened.remove("b/to.link");
  opened.link("a/up.link", "b");
  EXPECT_FALSE(opened.undo(undo));
  EXPECT_THAT(Opened(opened.saved()).document->report().oddities, testing::IsEmpty());
}

TEST(Sharing, AFileWithACycleIsReportedAndTakesMore) {
  Opened opened(holding(dictionary(50, {ref(33)}, {{"up", 0}})));
  EXPECT_THAT(opened.document->report().oddities,
              testing::ElementsAre("cycles, on which the original crashes when it saves: 1"));
  opened.link("a/self.link", "a");
  EXPECT_THAT(Opened(opened.saved()).document->report().oddities,
              testing::ElementsAre(testing::EndsWith(": 2")));
}

TEST(Sharing, ALinkBeforeItsTargetNeedsNoForwardReference) {
  Opened opened(holdingAll({array(40, {}), point(50)}));
  opened.link("a.array/001.link", "b");
  EXPECT_EQ(opened.tree().at("a.array/001.link"), "../b");
  EXPECT_EQ(opened.saved(), holdingAll({array(40, {point(50)}), ref(50)}));
}

TEST(Sharing, PlainValuesAreSharedWithinTheirDictionary) {
  Opened opened(holding(integer(1)));
  opened.link("b.link", "a.int");
  EXPECT_EQ(opened.saved(), stream(dictionary(33, {integer(1)}, {{"a", 0}, {"b", 0}})));
  opened.makeFolder("c");
  opened.write("d.bin", "x");
  EXPECT_THAT(failureOf([&] { opened.link("c/a.link", "a.int"); }), HasSubstr("its own dictionary"));
  EXPECT_THAT(failureOf([&] { opened.move("a.int", "c/a.int"); }), HasSubstr("its own dictionary"));
  EXPECT_THAT(failureOf([&] { opened.link("c/d.link", "d.bin"); }), HasSubstr("the original refuses"));
  opened.remove("a.int");
  EXPECT_EQ(opened.read("b.int"), "1\n");
}

TEST(Sharing, NothingCrossesIntoANestedStream) {
  Opened opened(tangle());
  EXPECT_THAT(failureOf([&] { opened.link("inner.stream/x.link", "late"); }), HasSubstr("nested stream"));
  EXPECT_THAT(failureOf([&] { opened.move("late", "inner.stream/x"); }), HasSubstr("own ids"));
  EXPECT_FALSE(opened.move("twice.long", "inner.stream/x.int"));
}

TEST(Sharing, ALongChainIsNeverNestedPastTheLimit) {
  std::vector<std::string> chain{point(1000)};
  for (std::uint32_t id = 1002; id < 2200; id += 2)
    chain.push_back(dictionary(id, {ref(id - 2)}, {{"before", 0}}));
  Opened opened(holdingAll({array(40, {}), array(41, chain)}));
  opened.link("a.array/001.link", "b.array/600");
  EXPECT_THAT(failureOf([&] { opened.remove("b.array"); }), HasSubstr("limit of 500 levels"));
  EXPECT_EQ(Opened(opened.saved()).tree(), opened.tree());
  EXPECT_THAT(opened.document->takeRemarks(), testing::ElementsAre(HasSubstr("forward references")));
}

TEST(Sharing, AnEditInALongListReportsLittle) {
  std::vector<std::string> cells(100'000, integer(7));
  cells.insert(cells.end(), {point(50), ref(50)});
  Opened opened(holding(array(40, cells)));
  const std::size_t memory = opened.document->memory();
  opened.write("a.array/000005.int", "8");
  opened.remove("a.array/000006.int");
  opened.move("a.array/000007.int", "a.array/1.5.int");
  opened.move("a.array", "b.array");
  EXPECT_LT(opened.changes.nodes.size() + opened.changes.subtrees.size(), 30U);
  EXPECT_LT(opened.document->memory(), memory + 1'000'000);
}

}  // namespace
}  // namespace relicfs::aqua
