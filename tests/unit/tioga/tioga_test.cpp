#include "relicfs/formats/tioga.h"

#include <gmock/gmock.h>

#include "formats/tioga/bytes/writer.h"
#include "formats/tioga/bytes/xccs.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"
#include "support/chance.h"
#include "support/files.h"
#include "support/opened.h"

namespace relicfs::tioga {
namespace {

using namespace std::string_literals;

Paragraph anyParagraph() {
  Paragraph paragraph{.format = test::below(4) == 0 ? "" : "f" + std::to_string(test::below(200)),
                      .comment = test::below(2) == 0};
  paragraph.text =
      test::someOf({"word", " ", "\n", "\r", {"\0", 1}, "\xAC", "\xFF", std::string(130, 'x')}, 5);
  for (std::size_t count = test::below(3); count != 0; --count) {
    paragraph.properties.push_back(
        {"p" + std::to_string(test::below(200)), test::someOf({"v", "\n", "\1"}, 3)});
  }
  paragraph.hasRuns = test::below(2) == 0;
  for (std::size_t left = paragraph.hasRuns ? paragraph.text.size() : 0; left != 0;
       left -= paragraph.runs.back().length) {
    paragraph.runs.push_back(
        {static_cast<Looks>(test::below(128)) << 25, static_cast<std::uint32_t>(1 + test::below(left))});
  }
  return paragraph;
}

std::string describe(const Model& model) {
  std::string text;
  model.walk([&](Index index, std::size_t depth, bool /*hasChildren*/) {
    const ParagraphView node = model.view(index);
    text += fmt::format("\n{} {:?} {} {:?} {}", depth, node.format, node.comment, node.text, node.hasRuns);
    for (const Run& run : node.runs) text += fmt::format(" {}*{}", run.looks, run.length);
    for (const auto& property : node.properties)
      text += fmt::format(" {:?}={:?}", property.name, property.value);
  });
  return text;
}

// Large enough trees fill all three tables.
TEST(Tioga, AnyTreeSurvivesWritingAndReading) {
  EXPECT_TRUE(rc::check([] {
    Model model(read(makeBlob("\r")));
    model.set(0, anyParagraph());
    std::vector<Index> nodes{0};
    for (std::size_t count = test::below(150); count != 0; --count) {
      const Index parent = test::oneOf(nodes);
      nodes.push_back(model.add(anyParagraph()));
      model.rearrange(parent).insertAfter(std::nullopt, "", nodes.back());
    }
    const std::string bytes = writeContainer(model);
    const Model again(read(makeBlob(bytes)));
    RC_ASSERT(describe(again) == describe(model));
    RC_ASSERT(write(again) == bytes);
  }));
}

TEST(Tioga, WritesWhatCedarWould) {
  Model model(read(makeBlob("Hi")));
  model.set(1, {.format = "head", .text = "Hi", .hasRuns = true, .runs = {{lookOf('b'), 1}, {0, 1}}});
  model.rearrange(1).insert("1", model.add({.format = "head", .comment = true, .text = "ok"}));
  EXPECT_EQ(write(model),
            "Hi\n\0"
            "\0\0\0\x0A\0\0\nok\n"
            "\x9D\xCA\0\x40\0\0"
            "\2\x95\x10NewlineDelimiter\1\n\x99\0"
            "\1\4head\x9A\2\xCF"
            "b\1\x9C\1\x98\2"
            "\x4B\x99\2\x97\x97\0"
            "\x85\x97\0\0\0\0\0\4\0\0\0\x4E\0\0"s);
}

// As cedar-g writes: a root without text, a property after a text, and a comment after an empty text.
std::string bentContainer() {
  const std::string control =
      "\1\0\x95\x10NewlineDelimiter\1\n"
      "\1\4head\x98\3\x95\4Mark\1x"
      "\1\0\x98\0\x9A\1\x9B\x40\0\0\0\2\x99\2\x97\x97\x97"s;
  std::string bytes = "Hi!\r\r";
  appendSize(bytes += commentMark, headerSize + 3);
  appendSize((bytes += "ok\r") += controlMark, headerSize + control.size() + trailerSize);
  appendSize((bytes += control) += trailerMark, 0);
  appendSize(bytes, 5);
  appendSize(bytes, bytes.size() + 4);
  return bytes;
}

TEST(Tioga, TheGrammarOfCedarGIsReadAndSavedAsCedars) {
  const test::Opened file(format(), bentContainer());
  EXPECT_EQ(file.read("001-Hi/props/Mark.txt"), "x\n");
  EXPECT_THAT(file.list("001-Hi/001-ok"), testing::UnorderedElementsAre("text", "comment", "looks"));
  EXPECT_EQ(file.read("001-Hi/001-ok/looks"), "0 1 b\n");
  EXPECT_THAT(file.document->report().oddities, testing::Contains(testing::HasSubstr("cedar-g does: 2")));
  const test::Opened saved(format(), file.saved());
  EXPECT_EQ(saved.tree(), file.tree());
  EXPECT_THAT(saved.document->report().oddities, testing::IsEmpty());
  EXPECT_TRUE(saved.document->report().identical);
}

TEST(Tioga, AnUnpaddedContainerThatIsCutIsDamage) {
  const std::string whole = bentContainer();
  for (std::size_t length = whole.find(controlMark) + 2; length < whole.size(); ++length)
    EXPECT_THROW(read(makeBlob(whole.substr(0, length))), Damaged) << length;
}

TEST(Tioga, BareTextIsKnownByItsNameWhateverItsVersion) {
  const auto match = [](const std::string& name) {
    test::MemoryInputs inputs(name, {{name, "words"}});
    return format().detect(inputs);
  };
  for (const char* name : {"/Foo.mesa!3", "/Foo.mesa.~1~", "/Doc.Tioga!12"})
    EXPECT_EQ(match(name), Match::name) << name;
  for (const char* name :
       {"/Foo.mesa~", "/Foo.mesa!", "/Foo.mesa!x", "/Foo.c!3", "/Foo.mesa.~~", "/a.mesa!3/b"})
    EXPECT_EQ(match(name), Match::none) << name;
}

TEST(TiogaCharacters, SignsAndKanjiHaveTheirCodes) {
  EXPECT_EQ(encode("…≈∈¬亜漢龠", '\n'), (Codes{0x2144, 0x2278, 0xEF4A, 0xEF6A, 0x3021, 0x3441, 0x737E}));
  EXPECT_THROW(encode("们", '\n'), Refused);
}

TEST(TiogaCharacters, EveryCodeComesBackFromItsCharacterAndFromPrivateUse) {
  for (char32_t code = 0; code <= 0xFFFF; ++code) {
    std::string text;
    appendUtf8(text, toUnicode(code, '\n'));
    appendUtf8(text, 0xF0000 + code);
    ASSERT_EQ(encode(text, '\n'), Codes(2, code));
  }
}

TEST(Tioga, EveryCutAfterTheDataIsDamage) {
  const std::string whole = test::readFile(test::samplePath("harbour.tioga"));
  for (std::size_t length = whole.find('\0') + 1; length < whole.size(); ++length) {
    EXPECT_THROW(read(makeBlob(whole.substr(0, length))), Damaged) << length;
  }
}

TEST(Tioga, BareTextThatWouldBeMisreadBecomesAContainer) {
  for (const char* text : {"one␊two\n", "ends␀\n␀␀␀x␀␀", "α"}) {
    const test::Opened file(format(), "a\rb");
    Changes changes;
    file.document->view(outlineView)->write(text, changes);
    const test::Opened again(format(), file.saved());
    EXPECT_THAT(again.document->report().oddities, testing::IsEmpty()) << text;
    EXPECT_EQ(again.read(again.list("").back() + "/text"), file.read(file.list("").back() + "/text"));
  }
}

TEST(Tioga, PackKeepsTheOtherLineEnd) {
  for (const char* bytes : {"a\rb\nc", "a\nb\rc"}) {
    const test::Opened file(format(), bytes);
    const test::Opened packed(format(), file.packed());
    EXPECT_EQ(packed.tree(), file.tree());
  }
}

// The looks of a node that had `looks` on `before`, once its text is `after`.
std::string carried(const char* before, const char* looks, const char* after) {
  const test::Opened file(format(), before);
  const FolderPtr root = file.document->root();
  const NodePtr node = root->find(namesIn(*root).back());
  Changes changes;
  node->asFolder()->addValue("looks", looks, changes);
  node->asFolder()->find("text")->asValue()->write(after, changes);
  const NodePtr result = node->asFolder()->find("looks");
  return result ? result->asValue()->read() : "none";
}

TEST(TiogaLooks, NewCharactersAreLikeWhatTheyReplaceOrJoin) {
  EXPECT_EQ(carried("a bold b", "2 5 b", "a different b"), "2 10 b\n");
  EXPECT_EQ(carried("a bold b", "2 5 b", "a unboldly b"), "2 9 b\n");
  EXPECT_EQ(carried("Hi", "0 0 b", "Hit"), "0 0 b\n");
}

TEST(TiogaLooks, ANewWordBesideAStyledOneIsPlain) {
  EXPECT_EQ(carried("a bold b", "2 5 b", "a very bold new b"), "7 10 b\n");
  EXPECT_EQ(carried("two bold words", "0 13 b", "two very bold words"), "0 18 b\n");
}

TEST(TiogaLooks, GoWithTheirLastCharacter) {
  EXPECT_EQ(carried("a bold b", "2 5 b", "a b"), "none");
  EXPECT_EQ(carried("bold", "0 3 b", ""), "none");
}

TEST(TiogaLooks, LinesThatOverlapAddUp) {
  EXPECT_EQ(carried("abcd", "0 2 b\n2 3 i", "abcd"), "0 1 b\n2 2 bi\n3 3 i\n");
}

}  // namespace
}  // namespace relicfs::tioga
