#include "relicfs/tree/text/scalars.h"
#include "relicfs/tree/text/date.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <bit>
#include <cmath>
#include <cstdint>
#include <map>
#include <random>

#include "relicfs/tree/model/error.h"

namespace relicfs {
namespace {

template <typename Parse>
void expectScalarRefusal(Parse parse, const std::string& text, const std::string& cause) {
  EXPECT_THAT([&] { parse(text); }, testing::ThrowsMessage<Refused>(testing::HasSubstr(cause))) << text;
}

template <typename Screen>
void expectEveryStartPasses(Screen screen, const std::string& text) {
  for (std::size_t size = 0; size <= text.size(); ++size)
    EXPECT_NO_THROW(screen(text.substr(0, size))) << text.substr(0, size);
}

TEST(Float, ShowsTheFewestDigits) {
  EXPECT_EQ(showFloat(0.1), "0.1\n");
  EXPECT_EQ(showFloat(3), "3.0\n");
  EXPECT_EQ(showFloat(-0.0), "-0.0\n");
  EXPECT_EQ(showFloat(1e308), "1e+308\n");
  EXPECT_EQ(showFloat(5e-324), "5e-324\n");
  EXPECT_EQ(showFloat(-HUGE_VAL), "-inf\n");
  EXPECT_EQ(showFloat(-std::nan("")), "nan\n");
}

TEST(Float, ReadsBackEveryBit) {
  std::mt19937_64 random(1);
  for (int i = 0; i < 20'000; ++i) {
    const std::uint64_t bits = random() >> (i % 2 == 0 ? 0 : i % 64);
    if (std::isnan(std::bit_cast<double>(bits))) continue;
    ASSERT_EQ(std::bit_cast<std::uint64_t>(parseFloat(showFloat(std::bit_cast<double>(bits)))), bits);
  }
}

TEST(Float, TakesWhatPeopleType) {
  const std::map<std::string, double> typed{{"0,75", 0.75},
                                            {"0,750", 0.75},
                                            {"1234,567", 1234.567},
                                            {"-1,5\r\n", -1.5},
                                            {"\n  +42 \n\n", 42},
                                            {"042", 42},
                                            {"0x2A", 42},
                                            {"0x1.8p1", 3},
                                            {".5", 0.5},
                                            {"5.", 5},
                                            {"1E-3", 0.001},
                                            {"1,2345", 1.2345},
                                            {"1.234", 1.234},
                                            {"INF", HUGE_VAL},
                                            {"-Infinity", -HUGE_VAL},
                                            {"1,5e3", 1500},
                                            {"\xEF\xBB\xBF"
                                             "2",
                                             2},
                                            {std::string("\xFF\xFE"
                                                         "7\0\r\0\n\0",
                                                         8),
                                             7}};
  for (const auto& [text, number] : typed) {
    EXPECT_EQ(parseFloat(text), number) << text;
    expectEveryStartPasses(screenFloat, text);
  }
  EXPECT_TRUE(std::isnan(parseFloat("NaN\n")));
}

TEST(Float, RefusesWhatIsAmbiguousOrLost) {
  for (const char* text : {"1,234", "-12,345", "+123,456"})
    expectScalarRefusal(parseFloat, text, "ambiguous");
  for (const char* text : {"1e999", "-1e999", "1e-999"}) expectScalarRefusal(parseFloat, text, "range");
  for (const char* text : {"", "1,234.5", "1.234,5", "1,234,567", "1 234", "--1", "+-1", "1e", "0x", "0xinf",
                           "nan(1)", "1\n2", "1.5f"}) {
    expectScalarRefusal(parseFloat, text, "not a number");
  }
}

TEST(Float, ScreensWhatNothingCanMend) {
  for (const char* start : {"junk", "1.2.", "1,234\n", "1e\n", "1 2", "1e999", "1,234 ", "infx"})
    EXPECT_THROW(screenFloat(start), Refused) << start;
  expectEveryStartPasses(screenFloat, "1" + std::string(400, '0') + "e-400\n");
}

TEST(Truth, TakesWhatPeopleType) {
  for (const char* text : {"true\n", "TRUE\r\n", " Yes ", "on", "t", "1", "\n\ny\n"}) {
    EXPECT_TRUE(parseTruth(text)) << text;
    expectEveryStartPasses(screenTruth, text);
  }
  for (const char* text : {"false\n", "False", "NO", "off", "f", "0", "n"}) {
    EXPECT_FALSE(parseTruth(text)) << text;
    expectEveryStartPasses(screenTruth, text);
  }
  EXPECT_EQ(showTruth(true) + showTruth(false), "true\nfalse\n");
}

TEST(Truth, RefusesAnythingElse) {
  for (const char* text : {"", "tru", "2", "o", "true false"})
    expectScalarRefusal(parseTruth, text, "neither");
  for (const char* start : {"tru\n", "maybe", "truee", "o "})
    EXPECT_THROW(screenTruth(start), Refused) << start;
}

TEST(Date, TakesTheFormsOfIso8601) {
  const std::map<std::string, std::string> typed{
      {"1999-12-27T23:59:58.123", "1999-12-27T23:59:58.123"},
      {"1999-12-27 23:59:58,1\r\n", "1999-12-27T23:59:58.100"},
      {"19991227T235958Z", "1999-12-27T23:59:58.000"},
      {"19991227235958", "1999-12-27T23:59:58.000"},
      {" 1999-12-27\n\n", "1999-12-27T00:00:00.000"},
      {"1999-12-27t08", "1999-12-27T08:00:00.000"},
      {"1999-12-27T08.5", "1999-12-27T08:30:00.000"},
      {"1999-12-27T08:10.25+00:00", "1999-12-27T08:10:15.000"},
      {"1999-12-27 08:10:11.120000000 +0000", "1999-12-27T08:10:11.120"},
      {"1999-12-31T24:00", "2000-01-01T00:00:00.000"},
      {"1998-12-31T23:59:60", "1998-12-31T23:59:60.000"},
      {"2000-366", "2000-12-31T00:00:00.000"},
      {"2000060T12", "2000-02-29T12:00:00.000"},
      {"2004-W53-6", "2005-01-01T00:00:00.000"},
      {"2009W011", "2008-12-29T00:00:00.000"},
      {"0000-01-01", "0000-01-01T00:00:00.000"}};
  for (const auto& [text, shown] : typed) {
    EXPECT_EQ(showDate(parseDate(text)), shown + '\n') << text;
    expectEveryStartPasses(screenDate, text);
  }
}

TEST(Date, RefusesWhatIsAmbiguousOrLost) {
  for (const char* text : {"", "01/02/2024", "27.12.1999", "99-12-27", "1999-12", "1999-1227", "1999-12-27T",
                           "1999-12-27T8:00"}) {
    expectScalarRefusal(parseDate, text, "not a date");
  }
  for (const char* text : {"1900-02-29", "1999-13-01", "1999-366", "1999-000", "2005-W53-1", "2005-W00-1",
                           "2005-W01-8", "1999-12-27T24:01", "1999-12-27T10:60", "1999-12-27T10:10:60"}) {
    expectScalarRefusal(parseDate, text, "not have");
  }
  expectScalarRefusal(parseDate, "1999-12-27T10:00+01:00", "offset");
  expectScalarRefusal(parseDate, "1999-12-27T10:00:00.0005", "finer");
  expectScalarRefusal(parseDate, "9999-12-31T24:00", "years");
}

TEST(Date, ScreensWhatNothingCanMend) {
  for (const char* start : {"junk", "01/", "1999-12\n", "1999-02-30\n", "1999-02-30T", "1999-12-27x"})
    EXPECT_THROW(screenDate(start), Refused) << start;
}

}  // namespace
}  // namespace relicfs
