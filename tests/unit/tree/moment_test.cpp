#include "relicfs/tree/text/moment.h"

#include <gtest/gtest.h>

#include <cstdlib>

#include "relicfs/tree/text/date.h"

namespace relicfs {
namespace {

// Central Europe, at noon on 24 December 2026.
class Moments : public testing::Test {
 protected:
  void SetUp() override { ::setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", 1); }
  void TearDown() override {
    ::unsetenv("TZ");
    ::tzset();
  }

  // In UTC.
  std::string shown(std::string_view typed, Time Moment::* end = &Moment::first) const {
    const auto moment = parseMoment(typed, now_);
    return moment ? showDate(dateOf(*moment.*end)).substr(0, 23) : "none";
  }

  Time now_{std::chrono::seconds(1'798'110'000)};
};

TEST_F(Moments, AreReadAsPeopleTypeThem) {
  for (const auto& [typed, meant] : std::initializer_list<std::pair<const char*, const char*>>{
           {"2026-12-20", "2026-12-19T23:00:00.000"},
           {" 2026/7/1 ", "2026-06-30T22:00:00.000"},
           {"20.12.2026 9:05", "2026-12-20T08:05:00.000"},
           {"2026-12-20T09:05:07.25Z", "2026-12-20T09:05:07.250"},
           {"2026-12-20 09:05 +0530", "2026-12-20T03:35:00.000"},
           {"2026-12-20T09:05:07-05:00", "2026-12-20T14:05:07.000"},
           {"2026-12-20 09:05 UTC+2", "2026-12-20T07:05:00.000"},
           {"2026-12-20T09-05-07Z", "2026-12-20T09:05:07.000"},
           {"20261220T090507Z", "2026-12-20T09:05:07.000"},
           {"2026-12-20 UTC", "2026-12-20T00:00:00.000"},
           {"Sun Dec 20 09:05:07 CET 2026", "2026-12-20T08:05:07.000"},
           {"Sun Dec  6 09:05:07 UTC 2026", "2026-12-06T09:05:07.000"},
           {"Sun Dec 20 09:05:07 AM UTC 2026", "2026-12-20T09:05:07.000"},
           {"Sun, 20 Dec 2026 09:05:07 +0000", "2026-12-20T09:05:07.000"},
           {"December 20, 2026 3pm", "2026-12-20T14:00:00.000"},
           {"20 December 2026 at 15:30", "2026-12-20T14:30:00.000"},
           {"20 Dec 15:30", "2026-12-20T14:30:00.000"},
           {"9:30", "2026-12-24T08:30:00.000"},
           {"yesterday 9:30 pm", "2026-12-23T20:30:00.000"},
           {"10 minutes ago", "2026-12-24T10:50:00.000"},
           {"1 hour and 5 min ago", "2026-12-24T09:55:00.000"},
           {"A Week Ago", "2026-12-17T11:00:00.000"},
           {"2.days.ago", "2026-12-22T11:00:00.000"},
           {"1 month ago", "2026-11-24T11:00:00.000"},
           {"@86400", "1970-01-02T00:00:00.000"}}) {
    EXPECT_EQ(shown(typed), meant) << typed;
  }
}

TEST_F(Moments, ADayAndASecondLastToTheirEnds) {
  EXPECT_EQ(shown("2026-10-25", &Moment::last), "2026-10-25T22:59:59.999");
  EXPECT_EQ(shown("11:30", &Moment::last), "2026-12-24T10:30:00.999");
}

TEST_F(Moments, WhatIsDoubtfulIsNoDate) {
  for (const char* typed : {"", "ago", "5 ago", "soon", "2026", "2026-02-30", "2026-13-01", "12/11/2026",
                            "25:00", "1.5 hours ago", "2026-12-20 09:05 PST", "10 minutes", "utc", "monday",
                            "26-12-20", "3 fortnights ago"})
    EXPECT_EQ(shown(typed), "none") << typed;
}

TEST_F(Moments, AVersionIsAlsoNamedByItsFolder) {
  EXPECT_EQ(parseVersionName("003-2026-12-20T09-05-07Z/", now_).value().number, 3);
  EXPECT_EQ(parseVersionName("2026-12-20", now_).value().number, std::nullopt);
  EXPECT_FALSE(parseVersionName("3-notes", now_));
}

}  // namespace
}  // namespace relicfs
