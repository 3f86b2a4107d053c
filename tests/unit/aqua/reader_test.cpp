#include <filesystem>

#include "expectations.h"
#include "formats/aqua/bytes/checksum.h"
#include "support/replacing.h"

namespace relicfs::aqua {
namespace {

using namespace spell;

std::string damageIn(const std::string& bytes) {
  return failureOf([&] { Opened opened(bytes); });
}

TEST(Checksum, IsCrc32Mpeg2AtEveryLength) {
  EXPECT_EQ(mpegCrcOf("123456789"), 0x0376E6E7U);
  const std::string bytes = sample();
  for (std::size_t size = 0; size < 300; ++size)
    EXPECT_EQ(mpegCrcOf(bytes.substr(size, size)), crc(bytes.substr(size, size)));
}

TEST(Reader, ShowsTheSample) {
  const Opened opened(sample());
  const Tree tree = opened.tree();
  EXPECT_EQ(tree.at(""),
            "@actions\nname.atom\nnotice.txt\nvisitors.int\nopen.bool\nkeeper.nil\nsite\ntelescopes\nnights."
            "list\nfilters.list\n");
  EXPECT_EQ(tree.at("@actions"), "visitors:\t1\tvisitors\n");
  EXPECT_EQ(tree.at("keeper.nil"), "");
  EXPECT_EQ(tree.at("site/longitude.float"), "-2.5\n");
  EXPECT_EQ(tree.at("nights.list"), "@name\n001\n002\n");
  EXPECT_EQ(tree.at("nights.list/001/telescope.link"), "../../telescopes/refractor");
  const Report report = opened.document->report();
  EXPECT_TRUE(report.identical);
  EXPECT_THAT(report.oddities, testing::IsEmpty());
  EXPECT_THAT(report.counts, testing::Contains(testing::Pair("links", 1)));
}

TEST(Reader, ShowsWhatIsDefinedOutOfSightWhereItIsUsed) {
  const Opened opened(tangle());
  const Tree tree = opened.tree();
  EXPECT_EQ(tree.at("cells.list"), "001.int\n002\n003.link\n");
  EXPECT_EQ(tree.at("cells.list/003.link"), "../late");
  EXPECT_EQ(tree.at("found/note.txt"), "café\n");
  EXPECT_EQ(tree.at("found/up.link"), "..");
  EXPECT_EQ(tree.at("note.link"), "found/note.txt");
  EXPECT_EQ(tree.at("bare.array/002.bin"), "unseen");
  EXPECT_EQ(tree.at("late/@actions"), "k\t2\nk:\t3\tk\nn:\t1\tn\n");
  EXPECT_EQ(tree.at("late/m.link"), "n.int");
  EXPECT_EQ(tree.at("twice.long"), "4294967298\n");
  EXPECT_EQ(tree.at("twice%~2.bool"), "true\n");
  EXPECT_EQ(tree.at("inner.stream/a.link"), ".");
  EXPECT_EQ(tree.at("again.link"), "inner.stream");
  const Report report = opened.document->report();
  EXPECT_TRUE(report.identical);
  EXPECT_THAT(report.oddities, testing::IsSupersetOf({"repeated keys: 1", "data items without a slot: 1"}));
}

TEST(Reader, KeepsAForwardReferenceToAnObjectWithoutAName) {
  const auto file = [](int value) {
    return stream(dictionary(33, {ref(50), dictionary(50, {integer(value)}, {{"n", 0}})}, {{"a", 0}}));
  };
  Opened opened(file(1));
  EXPECT_TRUE(opened.document->report().identical);
  opened.write("a/n.int", "2");
  EXPECT_EQ(opened.saved(), file(2));
}

TEST(Reader, KeepsANestedStreamWithoutAName) {
  const auto file = [](int value) {
    return stream(dictionary(33, {integer(value), holding(ref(33))}, {{"a", 0}}));
  };
  Opened opened(file(1));
  EXPECT_TRUE(opened.document->report().identical);
  opened.write("a.int", "2");
  EXPECT_EQ(opened.saved(), file(2));
}

TEST(Reader, ShowsAnIrregularStringAsItsDictionary) {
  EXPECT_EQ(Opened(holding(string(50, "abc", 4))).tree().at("a"), "size.int\n_string.bin\ncapacity.int\n");
  EXPECT_EQ(Opened(holdingAll({string(50, "abc", 3), ref(54)})).tree().at("b.link"), "a/_string.bin");
  EXPECT_EQ(Opened(holding(list(50, {"N"}, -1, 8))).read("a/size.int"), "-1\n");
}

TEST(Reader, ShowsASetterWithoutAGetterAsAFile) {
  const Opened opened(stream(dictionary(33, {integer(1)}, {{"x:", 0, 1}})));
  EXPECT_EQ(opened.tree(), (Tree{{"", "@actions\nx:.int\n"}, {"@actions", "x:\t1\n"}, {"x:.int", "1\n"}}));
}

TEST(Reader, KeepsTheZeroBytesThatTheOriginalAccepts) {
  EXPECT_TRUE(Opened(sample() + std::string(7, '\0')).document->report().identical);
  EXPECT_THAT(damageIn(sample() + "x"), HasSubstr("the stream ends at byte"));
}

TEST(Reader, NamesTheDamage) {
  EXPECT_THAT(damageIn(test::allReplaced(sample(), "Saturn", "Saturm")), HasSubstr("CRC"));
  EXPECT_THAT(damageIn(sample() + md5Of("other")), HasSubstr("MD5"));
  EXPECT_THAT(
      damageIn(holding(test::allReplaced(holding(integer(1)), integer(1) + '\x81', integer(2) + '\x81'))),
      HasSubstr("CRC"));
  EXPECT_THAT(damageIn(stream(integer(1))), HasSubstr("not a dictionary"));
  EXPECT_THAT(damageIn(holding(ref(99))), HasSubstr("id 99, which is not defined"));
  EXPECT_THAT(damageIn(holding(atom(33, "x"))), HasSubstr("id 33 is defined twice"));
  EXPECT_THAT(damageIn(holding("R" + u32(33))), HasSubstr("unknown token \"R\""));
  EXPECT_THAT(damageIn(holding("T1999122723595812x")), HasSubstr("17 digits"));
  EXPECT_THAT(damageIn(stream(dictionary(33, {"N"}, {{"a", 1}}))),
              HasSubstr("dictionary at byte 28 names data item 2"));
  EXPECT_THAT(damageIn(stream(test::allReplaced(dictionary(33, {"N"}, {{"a", 0}}), atom(34, "a"), ref(33)))),
              HasSubstr("not a string"));
}

TEST(Reader, ReportsEveryCutAsOne) {
  for (const std::string& bytes : {sample(), tangle()}) {
    for (std::size_t size = 15; size < bytes.size(); ++size)
      EXPECT_THAT(damageIn(bytes.substr(0, size)), HasSubstr("cut short")) << size;
  }
}

TEST(Reader, ReportsConvertedLineEnds) {
  std::vector<std::string> damaged{test::allReplaced(sample(), "\n", "\r\n"),
                                   test::allReplaced(sample(), "\n", "\r")};
  std::vector<std::string> whole{holding(string(50, "one\r\ntwo\r\n", 10)), holding(integer(0x0D0A)),
                                 holding(atom(0x0D0A, "x")),
                                 holding(blob(50, std::string(0x0D0A - 63, 'x')))};
  ASSERT_EQ(whole.back().substr(24, 4), u32(0x0D0A));
  std::string lines;
  while (lines.size() < 400) lines += "line\r\n";
  whole.push_back(holding(blob(50, lines)));
  int number = 0x10000;
  while (holding(integer(number)).find("\r\n", 58) == std::string::npos) ++number;
  whole.push_back(holding(integer(number)));
  for (const std::string& bytes : whole) damaged.push_back(test::allReplaced(bytes, "\r\n", "\n"));
  for (const std::string& bytes : damaged) {
    test::MemoryInputs inputs(bytes);
    EXPECT_GE(format().detect(inputs), Match::traces);
    EXPECT_THAT(damageIn(bytes), HasSubstr("line-end conversion"));
  }
}

TEST(Reader, RefusesAbsurdInputByItsLimit) {
  const auto nested = [](std::size_t levels) {
    std::string arrays;
    for (std::size_t i = 0; i < levels; ++i) arrays += '(' + u32(100 + i) + u32(1);
    return holding(arrays + 'N' + std::string(levels, ')'));
  };
  EXPECT_TRUE(Opened(nested(500)).document->report().identical);
  EXPECT_THAT(damageIn(nested(501)), HasSubstr("limit of 500 levels"));
  EXPECT_THAT(damageIn(nested(1'000'000)), HasSubstr("limit of 500 levels"));
  for (const std::string& start : {'(' + u32(50), 'B' + u32(50), '{' + u32(50) + 'I', std::string("<")}) {
    EXPECT_THAT(damageIn(holding(start + u32(4'000'000'000))), HasSubstr("declares 4000000000"));
  }
  std::string streams = holding("N");
  for (int level = 1; level < 16; ++level) streams = holding(streams);
  EXPECT_TRUE(Opened(streams).document->report().identical);
  EXPECT_THAT(damageIn(holding(streams)), HasSubstr("limit of 16 streams"));
}

TEST(Corpus, IsRewrittenByteForByteAndPacksToTheSameTree) {
  const std::string folder = test::corpusPath("aqua");
  if (folder.empty()) GTEST_SKIP() << "the corpus is not here";
  std::size_t files = 0;
  for (const auto& file : std::filesystem::recursive_directory_iterator(folder)) {
    if (file.path().extension() != ".sd" && file.path().extension() != ".celmod") continue;
    SCOPED_TRACE(file.path());
    const std::string bytes = test::readFile(file.path());
    if (file.path().parent_path().filename() == "invalid") {
      EXPECT_THAT(damageIn(bytes), HasSubstr("dictionary"));
      continue;
    }
    const Opened opened(bytes);
    EXPECT_TRUE(opened.document->report().identical);
    EXPECT_EQ(Opened(opened.packed()).files(), opened.files());
    ++files;
  }
  EXPECT_GE(files, 30U);
}

}  // namespace
}  // namespace relicfs::aqua
