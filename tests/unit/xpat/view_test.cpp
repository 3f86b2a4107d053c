// The text as the document's view, and taking back a save that emptied it.
#include "fixture.h"

namespace relicfs::xpat::fixture {
namespace {

TEST(TextView, ItAndTheTextAreReportedTogether) {
  Opened db(tagged("<P>one</P> <P>two</P>"));
  const ValuePtr view = db.document->view(textView);
  EXPECT_NE(view->id(), db.node("text")->id());
  Changes changes;
  view->write("<P>the one</P> <P>two</P>", changes);
  EXPECT_THAT(changes.nodes, AllOf(Contains(view->id()), Contains(db.node("text")->id())));
  EXPECT_THAT(db.texts("P"), ElementsAre("<P>the one</P>", "<P>two</P>"));
  changes = {};
  db.node("regions/P/002.txt")->asValue()->write("<P>2</P>", changes);
  EXPECT_THAT(changes.nodes, Contains(view->id()));
  EXPECT_EQ(view->read(), "<P>the one</P> <P>2</P>");
  changes = {};
  EXPECT_FALSE(view->write(view->read(), changes));
  EXPECT_TRUE(changes.empty());
}

TEST(TextView, ASourceWithoutATextHasNone) {
  EXPECT_EQ(Opened({{regionPath, pointerFile({0, 2})}}, regionPath).document->view(textView), nullptr);
}

TEST(TextView, PackingATextGivesADatabaseOfIt) {
  for (const std::string text : {"", "Grüße\r\nno end"}) {
    test::MemoryInputs files(dictionaryPath, {{dictionaryPath, ""}});
    files.apply(format().packText(text, "t.dd", {}));
    EXPECT_EQ(Opened(files.files).document->view(textView)->read(), text);
  }
}

TEST(TextView, EmptyingIsTakenBackToTheByteAfterASave) {
  for (const char* path : {"text", "regions/P/001.txt", "regions/B/001.txt"}) {
    for (const bool describes : {false, true}) {
      const Files files = tagged("<P>a <B>bold</B> one</P> <P>next</P>");
      Opened wanted(files);
      Opened db(files);
      const Undo undo = db.write(path, "");
      db.save();
      if (describes) {
        for (Opened* one : {&db, &wanted}) {
          one->write("regions/P/description", "paragraphs\n");
          one->save();
        }
      }
      EXPECT_TRUE(db.undo(undo)) << path;
      db.save();
      EXPECT_EQ(db.inputs->files, describes ? wanted.inputs->files : files) << path;
    }
  }
}

}  // namespace
}  // namespace relicfs::xpat::fixture
