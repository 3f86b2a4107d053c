// Which files a dictionary leads to, and which of them may be written.
#include "fixture.h"

namespace relicfs::xpat::fixture {
namespace {

Files namingText(const std::string& recorded, const Files& more) {
  Files files = more;
  files[regionPath] = pointerFile({0, 2});
  files[dictionaryPath] = dictionary(entry("A", "t.rgn", 0, 2), recorded);
  return files;
}

TEST(Finding, ADeadPathIsLookedForBesideTheDictionaryAndThenInBase) {
  const OpenOptions base{.base = "/mnt/old"};
  Files files = namingText("/l1/obj/b/t.sgm", {{"/mnt/old/t.sgm", "flat"}});
  EXPECT_THAT(Opened(files).list(""), ElementsAre("regions", "structure"));
  EXPECT_EQ(Opened(files, dictionaryPath, base).read("text"), "flat");
  files["/mnt/old/obj/b/t.sgm"] = "deep";
  EXPECT_EQ(Opened(files, dictionaryPath, base).read("text"), "deep");
  EXPECT_FALSE(Opened(files, dictionaryPath, base).isReadOnly("text"));
  files["/home/db/index/t.sgm"] = "beside";
  const Opened db(files, dictionaryPath, base);
  EXPECT_EQ(db.read("text"), "beside");
  EXPECT_THAT(db.log(), AllOf(HasSubstr("using the text /home/db/index/t.sgm"), HasSubstr(regionPath)));
  EXPECT_THAT(db.document->report().oddities, ElementsAre(HasSubstr("/l1/obj/b/t.sgm")));
}

TEST(Finding, BaseAndTextWinOverALivePath) {
  const Files files = namingText("/srv/t.sgm", {{"/srv/t.sgm", "recorded"}, {"/mnt/t.sgm", "named"}});
  EXPECT_EQ(Opened(files).read("text"), "recorded");
  EXPECT_EQ(Opened(files, dictionaryPath, {.base = "/mnt"}).read("text"), "named");
  EXPECT_EQ(Opened(files, dictionaryPath, {.text = "/mnt/t.sgm"}).read("text"), "named");
  EXPECT_THAT(failureOf([&] { const Opened db(files, dictionaryPath, {.text = "/none"}); }),
              HasSubstr("text="));
  EXPECT_THAT(failureOf([&] { const Opened db(files, dictionaryPath, {.base = "/none"}); }),
              HasSubstr("base="));
}

TEST(Finding, OnlyFilesBeneathTheFolderAboveAreWritten) {
  EXPECT_FALSE(Opened(namingText("../data/t", {{"/home/db/data/t", "abc"}})).isReadOnly("text"));
  for (const char* recorded : {"../../dbx/t", "/home/dbx/t"}) {
    Opened db(namingText(recorded, {{"/home/dbx/t", "abc"}}));
    EXPECT_TRUE(db.isReadOnly("text") && db.isReadOnly("regions/A/001.txt"));
    EXPECT_THAT(failureOf([&] { db.write("regions/A/001.txt", "x"); }), HasSubstr("outside /home/db"));
    db.write("regions/A/ranges", "1 2");
    EXPECT_THAT(db.save(), ElementsAre(regionPath));
  }
}

TEST(Finding, ACopyDoesNotWriteToItsOriginal) {
  const Files files =
      namingText("/home/db/first/t", {{"/home/db/first/t", "abc"}, {"/home/db/index/t", "abc"}});
  EXPECT_TRUE(Opened(files).isReadOnly("text"));
  EXPECT_FALSE(Opened(files, dictionaryPath, {.base = "/home/db/index"}).isReadOnly("text"));
}

TEST(Finding, AFileThatASaveRewritesIsNotTakenForTheText) {
  for (const std::string& path : {std::string(regionPath), std::string(dictionaryPath)}) {
    const Files files = namingText(path, {});
    const Opened db(files);
    EXPECT_THAT(db.list(""), Not(Contains("text")));
    EXPECT_THAT(db.document->report().oddities, Contains(HasSubstr("is not used")));
    EXPECT_THAT(failureOf([&] { const Opened named(files, dictionaryPath, {.text = path}); }),
                HasSubstr("text= names"));
  }
}

TEST(Finding, AMissingSetMakesTheTextReadOnly) {
  Files files = database("abc", {{"A", {0, 1}}});
  files[dictionaryPath] = dictionary(entry("A", "t.rgn", 0, 2) + entry("B", "gone.rgn", 0, 8));
  Opened db(files);
  EXPECT_THAT(db.list("regions/B"), ElementsAre("description"));
  EXPECT_THAT(failureOf([&] { db.write("text", "abcd"); }), HasSubstr("the set B could not follow"));
  db.remove("regions/B");
  EXPECT_FALSE(db.reopened().isReadOnly("text"));
}

TEST(Finding, AmongOthersWhatTwoDocumentsShareIsReadOnly) {
  const OpenOptions among{.amongOthers = true};
  Files files = database("abc", {{"A", {0, 1}}});
  files["/home/db/index/free.rgn"] = pointerFile({0, 1});
  files["/home/db/index/broken.dd"] = "<DB><Text>";
  EXPECT_FALSE(Opened(files, dictionaryPath, among).isReadOnly("text"));
  EXPECT_THAT(Opened(files, regionPath, among).document->readOnlyReason(), HasSubstr("t.dd"));
  EXPECT_EQ(Opened(files, "/home/db/index/free.rgn", among).document->readOnlyReason(), "");
  EXPECT_EQ(Opened(files, regionPath).document->readOnlyReason(), "");
  EXPECT_THAT(Opened(files, regionPath).log(), HasSubstr("will not follow"));
  files["/home/db/index/t.dd.orig"] = dictionary("", "/dead/t.txt");
  EXPECT_TRUE(Opened(files, dictionaryPath, among).isReadOnly("text"));
  EXPECT_FALSE(Opened(files, dictionaryPath, among).isReadOnly("regions/A/ranges"));
  EXPECT_FALSE(Opened(files).isReadOnly("text"));
}

TEST(Finding, ATextOfManyFilesIsReadThroughItsMap) {
  const auto mapped = [](const char* file, int start, int end) {
    return fmt::format("<OTMap><OTFile>{}</OTFile><OTStart>{}</OTStart><OTEnd>{}</OTEnd></OTMap>\n", file,
                       start, end);
  };
  const std::string text =
      "<MfsFiles><FileMap>/dead/t.maps</FileMap><FilterChain><SearchView>meta</SearchView></FilterChain></"
      "MfsFiles>";
  Files files{{dictionaryPath,
               "<DB><Text>" + text + "</Text><Regions>" + entry("D", "t.rgn", 0, 4) + "</Regions></DB>"},
              {regionPath, pointerFile({7, 11, 68, 71})},
              {"/home/db/index/t.maps.fmp",
               mapped("/dead/obj/a", 0, 29) + mapped("lost", 30, 59) + mapped("c", 60, 89)},
              {"/home/db/obj/a", "first"},
              {"/home/db/index/c", "last"}};
  const Opened db(files);
  EXPECT_THAT(db.texts("D"), ElementsAre("first", "last"));
  EXPECT_EQ(db.read("text").size(), 90);
  EXPECT_TRUE(db.isReadOnly("text"));
  EXPECT_THAT(db.document->report().oddities, ElementsAre(HasSubstr("missing"), HasSubstr("no <Index>")));
  files["/home/db/index/t.maps.fmp"] = mapped("t.rgn", 0, 999);
  EXPECT_THAT(Opened(files).list(""), Not(Contains("text")));
  files["/home/db/index/t.maps.fmp"] = mapped("c", 0, 999);
  files[dictionaryPath] = replaced(files[dictionaryPath], "meta", "sys,cat");
  EXPECT_THAT(Opened(files).list(""), Not(Contains("text")));
  EXPECT_EQ(Opened(files).read("regions/D/ranges"), "7 11\n68 71\n");
}

}  // namespace
}  // namespace relicfs::xpat::fixture
