#include "relicfs/tree/text/text.h"

#include <gmock/gmock.h>

#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/integer.h"
#include "relicfs/tree/text/table.h"

namespace relicfs {
namespace {

using namespace std::string_literals;
using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(Text, AValueLosesOneFinalNewline) {
  EXPECT_EQ(parseValue("a\n\n"), "a\n");
  EXPECT_EQ(parseValue("\n"), "");
  EXPECT_EQ(showValue(""), "");
  EXPECT_EQ(showValue("\n"), "\n\n");
}

TEST(Text, Utf16WithoutItsMarkIsRefused) {
  using namespace std::string_literals;
  for (const std::string& bytes : {"a\0b\0"s, "\0a\0\n"s, "\x16\x04\x16\x04 \0\x16\x04\x16\x04\n\0"s})
    EXPECT_THAT([&] { parseText(bytes); }, ThrowsMessage<Refused>(HasSubstr("UTF-16 without its mark")));
  EXPECT_EQ(parseText("a\0b and more\0\n"s), "a\0b and more\0\n"s);
  EXPECT_EQ(parseText("a\0c\0"s, "a\0b\0"s), "a\0c\0"s);
}

TEST(Text, AMixtureOfEncodingsIsRefusedWhicheverComesFirst) {
  EXPECT_THAT([] { parseText("\xE9\xE9\xE9 \xC3\xA9"); },
              ThrowsMessage<Refused>(HasSubstr("line 1: byte 0xE9")));
  EXPECT_EQ(parseText("\xE9 \xC3\xA9", "Ã©"), "é Ã©");
  EXPECT_EQ(parseText("\xAB\xE9t\xE9 CAF\xC9\xBB"), "«été CAFÉ»");
  EXPECT_EQ(parseValueStart("in \xAB CAF\xC9\xBB "), "in ");
  EXPECT_THAT([] { parseText("\xC3\xA9\n\xE9"); }, ThrowsMessage<Refused>(HasSubstr("0xE9 in line 2")));
}

TEST(Text, BytesThatAreNotUtf8AreWindows1252) {
  EXPECT_EQ(parseText("it\x92s \x80 \x85\x9F \xE9"), "it’s € …Ÿ é");
  EXPECT_EQ(parseText("\x92\x93\x81", "\u0092\u0081"), "\u0092“\u0081");
  EXPECT_EQ(parseText("\u0092"), "\u0092");
  EXPECT_THAT([] { parseText("a\n\x8D"); }, ThrowsMessage<Refused>(HasSubstr("0x8D in line 2 is neither")));
}

TEST(Text, AShellWordIsQuotedOnlyAsItNeeds) {
  EXPECT_EQ(shellWord("/a/b-1.dd"), "/a/b-1.dd");
  EXPECT_EQ(shellWord(""), "''");
  EXPECT_EQ(shellWord("it's $(é)"), R"x('it'\''s $(é)')x");
  EXPECT_EQ(shellWord("a\n'\xE9"), R"($'a\012\047\351')");
}

TEST(Text, Utf16JoinsPairsAndRefusesHalves) {
  EXPECT_EQ(parseText("\xFE\xFF\xD8\x3D\xDE\x00"s), "\U0001F600");
  EXPECT_THROW(parseText("\xFE\xFF\xD8\x3D\0a"s), Refused);
}

TEST(Text, MarksAndCarriageReturnsStayIfTheOldTextHadThem) {
  EXPECT_EQ(parseText("\uFEFFa\r\nb\r"), "a\nb\r");
  EXPECT_EQ(parseText("\uFEFFa\r\n", "\uFEFF\r"), "\uFEFFa\r\n");
}

TEST(Text, AStartLeavesOutWhatIsUnfinished) {
  EXPECT_EQ(parseValueStart("é\xE2\x82"), "é");
  EXPECT_EQ(parseValueStart("a\r"), "a");
  EXPECT_EQ(parseCompleteLines("a\r\nb"), "a\n");
}

TEST(Text, AccentsAreComposedOnlyWhereTheSetLacksThem) {
  EXPECT_EQ(toLatin1("e\u0301"), "\xE9");
  EXPECT_EQ(fitCharacters("e\u0301", [](char32_t) { return true; }, "all"), U"e\u0301");
  EXPECT_THAT([] { toLatin1("ab\u0301"); }, ThrowsMessage<Refused>(HasSubstr("U+0301")));
}

TEST(Text, NothingPrintableActsOnATerminal) {
  EXPECT_EQ(printable("a\033[\n\xC2\x9B\xFF"
                      "é\\"),
            "a\\x1B[\\n\\xC2\\x9B\\xFFé\\");
  EXPECT_EQ(escaped("\\n\n"), "\\\\n\\n");
  EXPECT_EQ(excerpt(std::string(50, 'x')), '"' + std::string(40, 'x') + "...\"");
}

TEST(Integer, ReachesBothEndsOfItsRange) {
  constexpr IntegerRange all{INT64_MIN, INT64_MAX};
  EXPECT_EQ(all.parse("-0x8000000000000000"), INT64_MIN);
  EXPECT_EQ(all.parse("9223372036854775807\n"), INT64_MAX);
  for (const char* bad : {"9223372036854775808", "--1", "+-1", "0x-1", ""})
    EXPECT_THROW(all.parse(bad), Refused) << bad;
}

TEST(Integer, ScreeningRefusesOnlyWhatCannotBeMended) {
  constexpr IntegerRange range{10, 99};
  for (const char* start : {"", " \n", "+", "0", "0x", "1", "10\n\n"})
    EXPECT_NO_THROW(range.screen(start)) << start;
  for (const char* start : {"j", "100", "1\n", "1 ", "10\n1", "-1"})
    EXPECT_THROW(range.screen(start), Refused) << start;
}

TEST(Table, ARefusalGainsItsLine) {
  const auto refuseThree = [](std::span<const std::string_view> fields) {
    if (fields.size() == 3) throw Refused("three");
  };
  EXPECT_THAT([&] { forEachRow("a b\r\n\r a\tb  c \n", refuseThree); },
              ThrowsMessage<Refused>(HasSubstr("line 3: three")));
}

}  // namespace
}  // namespace relicfs
