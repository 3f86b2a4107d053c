#include "fixture.h"

namespace relicfs::xpat::fixture {
namespace {

std::string refusalOf(const Files& files, const std::string& source = dictionaryPath) {
  return failureOf([&] { const Opened opened(files, source); });
}

std::string refusalOfBare(const std::string& bytes) {
  test::MemoryInputs inputs(bytes);
  EXPECT_GE(format().detect(inputs), Match::traces);
  return refusalOf({{regionPath, bytes}}, regionPath);
}

TEST(Reading, ShowsTheTree) {
  const Opened db(tagged("<A>x <B>y</B></A>"));
  EXPECT_EQ(db.tree(), (Tree{{"", "text\nregions\nstructure\n"},
                             {"text", "<A>x <B>y</B></A>"},
                             {"regions", "A\nB\n"},
                             {"regions/A", "description\n001.txt\nranges\n"},
                             {"regions/A/description", "about A\n"},
                             {"regions/A/ranges", "0 16\n"},
                             {"regions/A/001.txt", "<A>x <B>y</B></A>\n"},
                             {"regions/B", "description\n001.txt\nranges\n"},
                             {"regions/B/description", "about B\n"},
                             {"regions/B/ranges", "5 12\n"},
                             {"regions/B/001.txt", "<B>y</B>\n"},
                             {"structure", "001-A\n"},
                             {"structure/001-A", "text\n001-B\n"},
                             {"structure/001-A/text", "../../regions/A/001.txt"},
                             {"structure/001-A/001-B", "text\n"},
                             {"structure/001-A/001-B/text", "../../../regions/B/001.txt"}}));
  EXPECT_TRUE(db.document->report().identical);
  EXPECT_THAT(db.document->report().oddities, IsEmpty());
}

TEST(Reading, BareFilesKeepTheirByteOrderAndTheirSpareBytes) {
  for (const bool bigEndian : {false, true}) {
    Opened db({{regionPath, pointerFile({0, 2, 4, 300, 9}, 1, bigEndian) + "xy"}}, regionPath);
    EXPECT_THAT(db.list("regions/t"), ElementsAre("ranges"));
    EXPECT_EQ(db.read("regions/t/ranges"), "0 2\n4 300\n");
    EXPECT_TRUE(db.document->report().identical);
    db.write("regions/t/ranges", "1 70000\n");
    db.save();
    EXPECT_EQ(db.inputs->files[regionPath], pointerFile({1, 70000, 9}, 1, bigEndian) + "xy");
  }
}

TEST(Reading, MatchesAreOnePointerALineAndFollowTheText) {
  Opened db({{regionPath, pointerFile({8, 0, 4}, 3, true)}, {textPath, "one two six"}}, regionPath,
            {.text = textPath});
  EXPECT_EQ(db.read("regions/t/ranges"), "8\n0\n4\n");
  db.write("text", "but one six");
  EXPECT_EQ(db.reopened().read("regions/t/ranges"), "8\n4\n");
  EXPECT_THAT(failureOf([&] { db.write("regions/t/ranges", "1 2\n"); }), HasSubstr("one byte offset"));
  EXPECT_THAT(failureOf([&] { db.write("regions/t/ranges", "11\n"); }), HasSubstr("past the end"));
  EXPECT_THAT(failureOf([&] { db.makeSet("more"); }), HasSubstr("one set"));
}

TEST(Reading, OddRegionsAreShownAndReported) {
  const Opened db(database("0123456789", {{"A", {0, 9, 2, 3, 5, 4, 6, unclosed, 8, 2, 8, 20}}}));
  EXPECT_THAT(db.texts("A"), ElementsAre("0123456789", "23", "", "", "", "89"));
  for (const char* name : {"004.txt", "005.txt", "006.txt"})
    EXPECT_TRUE(db.isReadOnly(std::string("regions/A/") + name));
  EXPECT_THAT(db.list("structure/001-A"), ElementsAre("text", "001-A", "002-A"));
  for (const char* what : {"nested", "empty", "unclosed", "reversed", "past the end"})
    EXPECT_THAT(db.document->report().oddities, Contains(HasSubstr(what)));
  EXPECT_TRUE(db.document->report().identical);
}

TEST(Reading, MisspeltOffsetOddCountAndGapsSurvive) {
  Files files = database("0123456789", {});
  files[regionPath] = pointerFile({0, 1, 77, 78, 4, 5, 99});
  files[dictionaryPath] =
      dictionary(entry("B", "t.rgn", 16, 3) +
                 replaced(entry("A", "t.rgn", 0, 2), "<Offset>0</Offset>", "<OffSet>158303</OffSet>"));
  Opened db(files);
  EXPECT_TRUE(db.document->report().identical);
  EXPECT_THAT(db.document->report().oddities,
              ElementsAre(HasSubstr("odd Count"), HasSubstr("<OffSet>"), HasSubstr("no set")));
  db.write("regions/A/ranges", "0 1\n2 3\n");
  db.save();
  EXPECT_EQ(db.inputs->files[regionPath], pointerFile({0, 1, 2, 3, 77, 78, 4, 5, 99}));
  EXPECT_EQ(db.inputs->files[dictionaryPath],
            replaced(replaced(files[dictionaryPath], ">16<", ">24<"), "> 2 <", "> 4 <"));
}

TEST(Reading, SetsThatSharePointersAreReadOnly) {
  Files files = database("0123456789", {{"A", {0, 1, 2, 3}}});
  files[dictionaryPath] = dictionary(entry("A", "t.rgn", 0, 4) + entry("B", "t.rgn", 8, 2));
  const Opened db(files);
  EXPECT_THAT(db.texts("B"), ElementsAre("23"));
  EXPECT_TRUE(db.isReadOnly("regions/A/ranges") && db.isReadOnly("text"));
  EXPECT_TRUE(db.document->report().identical);
}

TEST(Reading, NamesAndDescriptionsAreUnescaped) {
  Files files = database("x", {{"a/b &lt.&printable.", {}}, {"", {}}, {"A", {}}, {"A", {}}, {"caf\xE9", {}}});
  EXPECT_THAT(Opened(files).list("regions"), ElementsAre("a%2Fb <&printable.", "%", "A", "A%~2", "caf%E9"));
  EXPECT_EQ(Opened(files).read("regions/caf%E9/description"), "about café\n");
  files[dictionaryPath] =
      "<?xml version=\"1.0\"?>\n" + dictionary(entry("&amp;lt.&#966;&#xE9;", "t.rgn", 0, 0));
  Opened xml(files);
  EXPECT_THAT(xml.list("regions"), ElementsAre("<φé"));
  xml.write("regions/<φé/description", "a<b & &#65;\n");
  EXPECT_EQ(xml.reopened().read("regions/<φé/description"), "a<b & &#65;\n");
  EXPECT_THAT(xml.inputs->files[dictionaryPath],
              HasSubstr("<Desc>a&amp;lt.b &amp;amp. &amp;amp.#65;</Desc>"));
}

TEST(Reading, OtherIndexFilesAreRefusedByName) {
  EXPECT_THAT(refusalOfBare(pointerFile({}, 0)), HasSubstr("word index"));
  EXPECT_THAT(refusalOfBare(pointerFile({}, 10, true)), HasSubstr(".fri"));
  std::string scrambled = pointerFile({});
  scrambled[16] = 1;
  EXPECT_THAT(refusalOfBare(scrambled), HasSubstr("scrambled"));
  EXPECT_THAT(refusalOfBare(pointerFile({}).substr(0, 100)), HasSubstr("cut short"));
}

TEST(Reading, EveryKindOfTextModeTransferIsNamed) {
  const std::vector<std::pair<std::string, std::string>> conversions{
      {"\n", "\r\n"}, {"\r\n", "\n"}, {"\n", "\r"}, {"\r", "\n"}, {"\r", ""}};
  for (const std::string& whole :
       {pointerFile({1, 2}), pointerFile({1, 2}, 1, true), pointerFile({}, 10), pointerFile({}, 10, true)}) {
    for (const auto& [from, to] : conversions) {
      const std::string bytes = test::allReplaced(whole, from, to);
      EXPECT_THAT(refusalOfBare(bytes), HasSubstr("text-mode transfer"));
      Files files = database("abc", {{"A", {}}});
      files[regionPath] = bytes;
      EXPECT_THAT(refusalOf(files), AllOf(HasSubstr("t.rgn"), HasSubstr("text-mode transfer")));
    }
  }
}

TEST(Reading, DamagedDictionariesAreRefusedWithTheCause) {
  const auto refusal = [](const std::string& bytes) {
    return refusalOf({{dictionaryPath, bytes}, {regionPath, pointerFile({1, 2})}});
  };
  const std::string whole = dictionary(entry("A", "t.rgn", 0, 2));
  EXPECT_THAT(refusal(whole.substr(0, 200)), HasSubstr("cut short"));
  EXPECT_THAT(refusal(replaced(whole, "</Name>", "</Nome>")), HasSubstr("does not close"));
  EXPECT_THAT(refusal(replaced(whole, " 2 ", "two")), HasSubstr("not a number"));
  EXPECT_THAT(refusal(dictionary(entry("A", "t.rgn", 4, 2))), HasSubstr("cut short"));
  EXPECT_THAT(refusal(dictionary(entry("A", "t.rgn", UINT64_MAX - 3, 2))), HasSubstr("cut short"));
  EXPECT_THAT(refusal(dictionary(entry("A", "t.rgn", 2, 0))), HasSubstr("inside a pointer"));
  EXPECT_THAT(refusal("<DB><row>1</row></DB>"), HasSubstr("neither <Text>"));
}

TEST(Reading, AbsurdInputIsRefusedWithTheLimit) {
  EXPECT_THAT(refusalOf({{dictionaryPath, dictionary(entry("A", "gone.rgn", 0, 4'000'000'000))}}),
              HasSubstr("the limit is 16000000"));
  std::string tags = "<DB>";
  Pointers nested;
  for (std::uint32_t i = 0; i < 1'000'000; ++i) {
    tags += "<a>";
    nested.insert(nested.end(), {i, 3'000'000 - i});
  }
  EXPECT_THAT(refusalOf({{dictionaryPath, tags}}), HasSubstr("limit of 500 levels"));
  EXPECT_THAT(refusalOfBare(pointerFile(nested)), HasSubstr("nest 1000000 deep; the limit is 10000"));
}

TEST(Reading, StructureStopsGettingDeeperAtTheLimit) {
  Pointers nested;
  for (std::uint32_t i = 0; i < 600; ++i) nested.insert(nested.end(), {i, 1300 - i});
  std::size_t links = 0;
  for (const auto& [path, content] : Opened(database(std::string(1301, 'x'), {{"A", nested}})).tree()) {
    EXPECT_LE(std::ranges::count(path, '/'), 499);
    links += content.starts_with("../") ? 1 : 0;
  }
  EXPECT_EQ(links, 600);
}

TEST(Reading, OnlyItsOwnFilesAreDetected) {
  const auto match = [](const std::string& bytes) {
    test::MemoryInputs inputs(bytes);
    return format().detect(inputs);
  };
  EXPECT_EQ(match("\xEF\xBB\xBF<?xml version=\"1.0\"?>\r\n<!-- a > b -->\n<DB>"), Match::magic);
  for (const char* other : {"", "<html><DB>", "DB", "text\1\2\3\4"})
    EXPECT_EQ(match(other), Match::none) << other;
}

}  // namespace
}  // namespace relicfs::xpat::fixture
