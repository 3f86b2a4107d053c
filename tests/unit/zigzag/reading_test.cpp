#include <rapidcheck.h>

#include "fixture.h"
#include "formats/zigzag/bytes/encoding.h"
#include "formats/zigzag/cells.h"
#include "support/files.h"

namespace relicfs::zigzag {
namespace {

SpaceFiles withRun(const std::string& name, const std::vector<Strings>& records, int stamp = 2) {
  SpaceFiles files = smallSpace();
  addRun(files, name, stamp, records);
  return files;
}

std::string failureToOpen(const SpaceFiles& files, const OpenOptions& options = {}) {
  return failureOf([&] { const Opened space(files, options); });
}

TEST(Reading, ShowsCellsAndRanks) {
  const Opened space(smallSpace());
  EXPECT_THAT(space.list(""), ElementsAre("home", "cells", "dimensions", "scrolls", "versions"));
  EXPECT_THAT(space.list("cells/3"), ElementsAre("text", "d.1+", "d.1-"));
  EXPECT_EQ(space.read("home/text"), "HOME\n");
  EXPECT_EQ(space.read("cells/3/id"), "3\n");
  EXPECT_EQ(space.target("cells/3/d.1+"), "../4");
  EXPECT_THAT(space.list("dimensions/d.1/2"), ElementsAre("outline.txt", "001", "002", "003", "004"));
  EXPECT_EQ(space.target("dimensions/d.1/2/002"), "../../../cells/3");
  EXPECT_EQ(space.read("dimensions/d.1/2/outline.txt"), "A\nB\nC\nD\n");
  for (const char* path : {"cells/10", "cells/03", "cells/0", "dimensions/d.1/3", "dimensions/d.clone",
                           "dimensions/d.1/2/2", "dimensions/d.1/2/002-x", "versions/3", "versions/02"}) {
    EXPECT_EQ(space.at(path), nullptr) << path;
  }
}

TEST(Reading, TheSampleIsSound) {
  const Opened space(filesIn(test::samplePath("planets")));
  const Report report = space.document->report();
  EXPECT_TRUE(report.identical);
  EXPECT_THAT(report.oddities, IsEmpty());
  EXPECT_EQ(space.withAnnex().at("cells/4/text").content, "Earth\n");
}

TEST(Reading, ABlankCellExistsButIsNotListed) {
  const Opened space(withRun("CONTENT", {{"s", "6", ""}, {"s", "nextfreeid", "12"}}));
  EXPECT_THAT(space.list("cells"), ElementsAre("1", "2", "3", "4", "5", "7", "8", "9"));
  EXPECT_EQ(space.read("cells/11/text"), "");
}

TEST(Reading, ARingIsHeadedByItsGreatestIdAsAString) {
  const Opened space(withRun("d.2", {{"c", "11", "9"}, {"c", "9", "3"}, {"c", "3", "11"}, {"c", "4", "4"}}));
  EXPECT_THAT(space.list("dimensions/d.2"), ElementsAre("4", "9"));
  EXPECT_THAT(space.rank("dimensions/d.2/9"), ElementsAre("9", "3", "11"));
  EXPECT_THAT(space.list("dimensions/d.2/4"), ElementsAre("outline.txt", "001", "ring"));
}

TEST(Reading, ACloneLinksToItsOriginalsTextAndSpan) {
  SpaceFiles files = withRun("d.clone", {{"c", "2", "6"}, {"c", "6", "7"}});
  addRun(files, "CONTENT", 2, {{"S", "2", "text.4:text.8"}, {"S", "7", "text.0:text.1"}});
  const Opened space(files);
  EXPECT_EQ(space.target("cells/7/text"), "../2/text");
  EXPECT_EQ(space.target("cells/7/span"), "../2/span");
  EXPECT_EQ(space.read("cells/7/text"), "quick\n");
  EXPECT_EQ(space.read("scrolls/text/spans"), "4 8 2\n4 8 6\n4 8 7\n");
}

TEST(Reading, ReadsAnOldScrollAndHalvesOfPairs) {
  SpaceFiles files =
      withRun("CONTENT", {{"S", "2", "old.0:old.1"}, {"S", "3", "old.1:old.2"}, {"S", "4", "old.0:old.-1"}});
  files["STRSCR_old"] = "\0\xE4\xD8\x3D\xDE\0"s;
  const Opened space(files);
  EXPECT_EQ(space.read("cells/2/text"), "ä\U000FD83D\n");
  EXPECT_EQ(space.read("cells/3/text"), "\U0001F600\n");
  EXPECT_EQ(space.read("cells/4/text"), "");
  EXPECT_EQ(space.read("scrolls/old/text"), "ä\U0001F600");
  EXPECT_TRUE(space.document->report().identical);
}

TEST(Reading, ASpanReachesNoFileOutsideTheFolderAndNothingPastItsScroll) {
  SpaceFiles files =
      withRun("CONTENT", {{"S", "2", "sub/x.0:sub/x.1"}, {"S", "3", "text.16:text.9223372036854775807"}});
  files["STRSCR_sub/x"] = "\0a\0b"s;
  const Opened space(files);
  EXPECT_EQ(space.read("cells/2/text"), "");
  EXPECT_EQ(space.read("cells/3/text"), "fox\n");
  EXPECT_THAT(space.document->report().oddities,
              ElementsAre(HasSubstr("not in the space's folder"), HasSubstr("do not lie within")));
}

TEST(Reading, KeepsEveryIdAndEveryDimensionName) {
  SpaceFiles files = withRun("d.version", {{"c", "2", "7@far/away"}, {"c", "011", ""}});
  addRun(files, std::string(255, 'x'), 2, {{"c", "2", "3"}});
  Opened space(files);
  EXPECT_EQ(space.target("cells/2/d%2Eversion+"), "../7@far%2Faway");
  EXPECT_EQ(space.target("cells/011/d%2Eversion+"), "../%");
  EXPECT_EQ(space.list("dimensions").size(), 4U);
  EXPECT_NO_THROW(space.withAnnex());
  space.makeFolder("cells/new");
  EXPECT_EQ(space.read("cells/new/id"), "12\n");
}

TEST(Reading, IdsThatAreNoNumbersAreListedInOrderHoweverTheyAreMet) {
  const Opened space(withRun("d.2", {{"c", "9@far", "1@far"}}));
  const auto names = space.list("cells");
  EXPECT_THAT(std::vector(names.end() - 2, names.end()), ElementsAre("1@far", "9@far"));
  EXPECT_TRUE(space.read("versions/2/changes").ends_with("1@far\td.2-\t9@far\n9@far\td.2+\t1@far\n"));
}

TEST(Reading, RecordsMayStraddleTheBuffer) {
  std::vector<Strings> records;
  for (int cell = 10; cell < 30'000; ++cell) {
    records.push_back({"c", std::to_string(cell), std::to_string(cell + 1)});
    records.push_back({"d-", "5"});
  }
  records.push_back({"c", std::string(65'535, 'a'), std::string(65'535, 'b')});
  const Opened space(withRun("d.2", records));
  EXPECT_EQ(space.list("dimensions/d.2/10").size(), 29'992U);
  EXPECT_TRUE(space.document->report().identical);
}

TEST(Reading, SkipsWhatIsNoDimension) {
  SpaceFiles files = smallSpace();
  files["README"] = "hello";
  files["empty"] = "";
  files["CONTENT.bak"] = files["CONTENT"];
  const Opened space(files);
  EXPECT_THAT(space.list("dimensions"), ElementsAre("d.1", "d.masterdim"));
  EXPECT_THAT(space.document->report().oddities, ElementsAre(HasSubstr("CONTENT.bak is left out")));
  EXPECT_EQ(space.document->readOnlyReason(), "");
}

TEST(Damage, ATornTailIsReadOnlyUpToTheLastWholeRun) {
  for (const std::string name : {"CONTENT", "d.1"}) {
    const SpaceFiles whole =
        withRun(name, {name == "d.1" ? Strings{"c", "5", "6"} : Strings{"s", "2", "new"}}, 3);
    for (std::size_t size = smallSpace()[name].size() + 1; size < whole.at(name).size(); ++size) {
      SpaceFiles torn = whole;
      torn[name].resize(size);
      const Opened space(torn);
      EXPECT_THAT(space.document->readOnlyReason(), HasSubstr("last whole run of " + name));
      EXPECT_EQ(space.cells(), Opened(smallSpace()).cells());
      EXPECT_TRUE(space.document->report().damaged);
      EXPECT_FALSE(space.document->report().identical);
    }
  }
}

TEST(Damage, ZerosAfterTheLastRunAndAnEmptyDimensionAreTornTails) {
  SpaceFiles files = smallSpace();
  files["d.1"] += std::string(100, '\0');
  files["d.2"] = "";
  EXPECT_THAT(Opened(files).document->report().oddities,
              ElementsAre(HasSubstr("d.1: no run starts at byte 46"), HasSubstr("d.2: it ends at byte 0")));
}

TEST(Damage, AnAbandonedSaveIsAppliedAndFinishedByTheNext) {
  Opened space(withRun("d.1", {{"c", "5", "10"}}, 3));
  EXPECT_EQ(space.target("cells/5/d.1+"), "../10");
  EXPECT_THAT(space.list("versions"), ElementsAre("2"));
  EXPECT_THAT(space.document->report().oddities,
              ElementsAre(HasSubstr("a save was abandoned"), "nextfreeid is 10, but cell 10 is in use"));
  space.makeFolder("cells/new");
  EXPECT_EQ(space.read("cells/new/id"), "11\n");
  space.save();
  EXPECT_EQ(space.read("versions/3/changes"), "10-11\tnew\n5\td.1+\t10\n10\td.1-\t5\n");
}

TEST(Damage, OneSidedLinksAreShownAndReported) {
  const Opened space(withRun("d.1", {{"c", "2", "5"}}));
  EXPECT_EQ(space.target("cells/3/d.1-"), "../2");
  EXPECT_THAT(space.list("dimensions/d.1"), ElementsAre("2", "3"));
  EXPECT_THAT(space.document->report().oddities,
              ElementsAre("one-sided links on d.1: 2, such as cells/4/d.1+"));
}

TEST(Damage, BadRecordsAreNamedWithFileAndOffset) {
  EXPECT_EQ(failureToOpen(withRun("d.1", {{"s", "2", "3"}})),
            "d.1: the record at byte 55 has an unknown tag");
  EXPECT_EQ(failureToOpen(withRun("d.1", {{"c", "2"}})),
            "d.1: the record at byte 55 goes past the end of its run");
  EXPECT_THAT(failureToOpen(withRun("CONTENT", {{"s", "2", "\U0001F600"}})),
              HasSubstr("Java's form of UTF-8"));
  EXPECT_THAT(failureToOpen(withRun("CONTENT", {{"S", "2", "a.1:b.2"}})), HasSubstr("not a span"));
  EXPECT_THAT(failureToOpen(withRun("CONTENT", {{"s", "nextfreeid", "x"}})), HasSubstr("not a number"));
  EXPECT_THAT(failureToOpen({{"CONTENT", "GZZ0"}}), HasSubstr("cut short"));
  EXPECT_THAT(failureToOpen({{"CONTENT", "GZZ1\n" + std::string(20, 'x')}}), HasSubstr("not the header"));
  EXPECT_THAT(failureToOpen({{"other", ""}}), HasSubstr("not a space"));
}

TEST(Damage, ABareNulIsReadButIsNotWhatTheWriterMakes) {
  const Opened space(withRun("CONTENT", {{"s", "2", "a\0b"s}}));
  EXPECT_EQ(space.read("cells/2/text"), "a\0b\n"s);
  EXPECT_FALSE(space.document->report().identical);
}

TEST(Limits, HugeIdsAreRefusedByName) {
  for (const std::string id :
       {"100000002", "2147483648", "4294967298", "99999999999999999999999", "0100000002"}) {
    for (const SpaceFiles& files :
         {withRun("CONTENT", {{"s", "nextfreeid", id}}), withRun("d.1", {{"c", "5", id}}),
          withRun("CONTENT", {{"s", id, "text"}})}) {
      EXPECT_THAT(failureToOpen(files), HasSubstr("limit of 100000000 on cell ids"));
    }
  }
}

TEST(Limits, TheGreatestIdCostsNoMemory) {
  Opened space(withRun("d.1", {{"c", "5", "100000000"}}));
  EXPECT_THAT(space.list("cells"), Contains("100000000"));
  EXPECT_EQ(space.read("versions/2/space/cells/100000000/d.1-/text"), "D\n");
  EXPECT_LT(space.document->memory(), 20'000U);
  EXPECT_EQ(failureOf([&] { space.makeFolder("cells/more"); }), "the limit on cell ids is 100000000");
}

TEST(Limits, TimestampsRunOut) {
  EXPECT_THAT(Opened(withRun("CONTENT", {}, 2'147'483'647)).document->readOnlyReason(),
              HasSubstr("last timestamp"));
  Opened space(withRun("CONTENT", {}, 2'147'483'646));
  space.write("cells/2/text", "last");
  space.save();
  EXPECT_THAT(failureOf([&] { space.write("cells/2/text", "more"); }), HasSubstr("last timestamp"));
}

TEST(Reading, AtTakesOnlyTimestampsThatTheSpaceHasReached) {
  const SpaceFiles files = withRun("CONTENT", {{"s", "2", "later"}}, 5);
  EXPECT_EQ(Opened(files, {.at = 4}).read("cells/2/text"), "A\n");
  EXPECT_THAT(Opened(files, {.at = 5}).document->readOnlyReason(), HasSubstr("timestamp 5"));
  EXPECT_THAT(failureToOpen(files, {.at = 1}), HasSubstr("earlier than"));
  EXPECT_THAT(failureToOpen(files, {.at = 6}), HasSubstr("last timestamp, 5"));
}

TEST(Detection, GoesByTheHeaderOfContent) {
  const auto matchOf = [](const test::MemoryInputs::Files& files) {
    test::MemoryInputs inputs("/s", files);
    return format().detect(inputs);
  };
  EXPECT_EQ(matchOf({{"/s/CONTENT", smallSpace()["CONTENT"]}}), Match::magic);
  EXPECT_EQ(matchOf({{"/s/CONTENT", "GZZ0"}}), Match::traces);
  EXPECT_EQ(matchOf({{"/s/CONTENT", ""}, {"/s/d.masterdim", ""}}), Match::traces);
  EXPECT_EQ(matchOf({{"/s/CONTENT", "A list of what is here"}}), Match::none);
}

TEST(Ids, OnlyDigitsWithoutPaddingArePlain) {
  for (std::size_t length = 1; length <= 10; ++length) {
    for (std::size_t at = 0; at < length; ++at) {
      for (int byte = 0; byte < 256; ++byte) {
        std::string id = std::string("9182736450").substr(0, length);
        id[at] = static_cast<char>(byte);
        const bool isPlain = std::isdigit(byte) != 0 && id[0] != '0' && std::stoll(id) <= greatestId;
        ASSERT_EQ(plainCell(id), isPlain ? std::stoul(id) : noCell) << id;
      }
    }
  }
}

TEST(Encoding, EveryStringOfUnitsSurvivesBeingShown) {
  const auto unit = rc::gen::element<std::uint16_t>(0, 'a', 0x7F, 0x80, 0x7FF, 0x800, 0xD800, 0xD83D, 0xDBB6,
                                                    0xDBB7, 0xDBFF, 0xDC00, 0xDE00, 0xDFFF, 0xFFFF);
  EXPECT_TRUE(rc::check([&] {
    const auto numbers = *rc::gen::container<std::vector<std::uint16_t>>(unit);
    const std::string stored = storeUnits(std::u16string(numbers.begin(), numbers.end()));
    RC_ASSERT(isWellFormed(stored));
    RC_ASSERT(storeText(showStored(stored)) == stored);
  }));
}

}  // namespace
}  // namespace relicfs::zigzag
