#include "fixture.h"
#include "support/plain_tree.h"

namespace relicfs::xpat::fixture {
namespace {

Opened packed(Folder& tree, const std::string& name) {
  return Opened(packedFiles(tree, name), "/new/" + name);
}

Opened packedTree(const Tree& files, const std::string& name = "n.dd") {
  return packed(*test::plainTree(files), name);
}

TEST(Pack, GivesTheSameTreeAgain) {
  Files lacking = database("abc", {{"A", {0, 1}}});
  lacking[dictionaryPath] = dictionary(entry("A", "t.rgn", 0, 2) + entry("B", "gone.rgn", 0, 8));
  Files textless = tagged("<A>x</A>");
  textless.erase(textPath);
  for (const Files& files :
       {tagged("<A>é <B>y\r\n</B></A>"), tagged("<A>caf\xE9 <B>\xFC</B></A>"), lacking, textless,
        database("aé3456", {{"%", {}}, {"A", {0, 1, 3, unclosed, 4, 3}}, {"A", {5, 1, 5, 90}}})}) {
    const Opened db(files);
    EXPECT_EQ(packed(*db.document->root(), "n.dd").tree(), db.tree());
  }
}

TEST(Pack, GivesBareFilesTheirType) {
  for (const auto& [type, pointers] :
       std::map<std::uint32_t, Pointers>{{1, {1, 2}}, {3, {9, 2}}, {4, {2, 9}}}) {
    const Opened db({{"/a/hits.exp", pointerFile(pointers, type)}}, "/a/hits.exp");
    const Opened again = packed(*db.document->root(), "hits.exp");
    EXPECT_EQ(again.tree(), db.tree());
    EXPECT_EQ(again.inputs->files["/new/hits.exp"][0], static_cast<char>(type));
  }
}

TEST(Pack, AnEmptyTreeGivesADatabaseToFill) {
  Opened db = packedTree({});
  db.write("text", "hello world");
  db.makeSet("W");
  db.write("regions/W/ranges", "6 10");
  EXPECT_THAT(db.reopened().texts("W"), ElementsAre("world"));
  EXPECT_EQ(packedTree({}, "n.rgn").read("regions/n/ranges"), "");
}

TEST(Pack, TheIndexKeepsEveryByteOfUtf8AndTheSignsOfTags) {
  const std::string written = packedTree({{"text", "мир мис"}}).inputs->files.at("/new/n.dd");
  for (int byte = 0x80; byte <= 0x9F; ++byte)
    EXPECT_THAT(written, testing::HasSubstr(fmt::format("<From>\\{0:o}</From><To>\\{0:o}</To>", byte)));
  EXPECT_THAT(written, testing::HasSubstr("<From>-</From><To> </To>"));
  for (const std::string kept : {"/", "&lt."})
    EXPECT_THAT(written, testing::Not(testing::HasSubstr("<From>" + kept)));
}

TEST(Pack, NamesThePathOfWhatDoesNotFit) {
  const Tree good{{"text", "one two"},
                  {"regions/A/ranges", "0 2\n4 6\n"},
                  {"regions/A/001.txt", "one\r\n"},
                  {"regions/A/002.txt", "two"}};
  EXPECT_THAT(packedTree(good).texts("A"), ElementsAre("one", "two"));
  const Tree faults{{"regions/A/002.txt", "edited\n"},
                    {"regions/A/003.txt", "more\n"},
                    {"regions/A/notes", ""},
                    {"regions/A/ranges", "0 x\n"},
                    {"structure/001-A/text", "edit"},
                    {"stray", ""},
                    {"regions/file", ""}};
  for (const auto& [path, bytes] : faults) {
    Tree files = good;
    files[path] = bytes;
    EXPECT_THAT(failureOf([&] { packedTree(files); }), StartsWith(path + ": "));
  }
  Tree fewer = good;
  fewer.erase("regions/A/001.txt");
  EXPECT_THAT(failureOf([&] { packedTree(fewer); }), StartsWith("regions/A/ranges: "));
  EXPECT_THAT(failureOf([] { packedTree({{"regions/A/ranges", "1\n"}}); }), StartsWith("regions/A/ranges: "));
  EXPECT_THAT(failureOf([] { packedTree({{"regions/A/ranges", ""}, {"regions/B/ranges", ""}}, "n.rgn"); }),
              StartsWith("regions/B: "));
}

}  // namespace
}  // namespace relicfs::xpat::fixture
