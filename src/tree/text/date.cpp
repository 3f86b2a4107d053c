#include "relicfs/tree/text/date.h"

#include <algorithm>
#include <chrono>
#include <cstdint>

#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"

namespace relicfs {
namespace {

class DateReader {
 public:
  explicit DateReader(std::string_view text) : text_(text), rest_(text) {}

  Date read() {
    Day day = readDay();
    Date date;
    if (skip("Tt ") || digitsAhead() != 0) readTime(date);
    readZone();
    if (!rest_.empty()) refuseForm();
    if (date.hour == 24) {
      date.hour = 0;
      day += std::chrono::days(1);
    }
    const std::chrono::year_month_day civil(day);
    date.year = static_cast<int>(civil.year());
    date.month = static_cast<int>(static_cast<unsigned>(civil.month()));
    date.day = static_cast<int>(static_cast<unsigned>(civil.day()));
    if (date.year < 0 || date.year > 9999) refuse("is outside the years 0000 to 9999");
    return date;
  }

  // After a refusal: whether it came so near the end that more characters might have prevented it.
  bool ranOut() const { return digitsAhead() == rest_.size() && rest_.size() < 4; }

 private:
  using Day = std::chrono::sys_days;

  [[noreturn]] void refuse(std::string_view cause) const { throw Refused("{} {}", excerpt(text_), cause); }
  [[noreturn]] void refuseForm() const {
    refuse("is not a date such as 1999-12-27 or 1999-12-27T23:59:58.123");
  }

  std::size_t digitsAhead() const { return countDigits(rest_); }

  bool skip(std::string_view anyOf) {
    if (rest_.empty() || anyOf.find(rest_[0]) == std::string_view::npos) return false;
    rest_.remove_prefix(1);
    return true;
  }

  int number(std::size_t digits) {
    if (digitsAhead() < digits) refuseForm();
    const int value = parseDigits<int>(rest_.substr(0, digits)).value_or(0);
    rest_.remove_prefix(digits);
    return value;
  }

  Day readDay() {
    const std::chrono::year year(number(4));
    const bool extended = skip("-");
    if (skip("Ww")) return readWeekDay(year, extended);
    if (digitsAhead() == 3) {
      const Day day = Day(year / 1 / 1) + std::chrono::days(number(3) - 1);
      if (std::chrono::year_month_day(day).year() != year) refuse("names a day that its year does not have");
      return day;
    }
    const int month = number(2);
    if (extended && !skip("-")) refuseForm();
    const std::chrono::year_month_day day = year / month / number(2);
    if (!day.ok()) refuse("names a day that the calendar does not have");
    if (extended && digitsAhead() != 0) refuseForm();
    return day;
  }

  // The first week of a year holds its first Thursday.
  Day readWeekDay(std::chrono::year year, bool extended) {
    const int week = number(2);
    if (extended && !skip("-")) refuseForm();
    const int weekday = number(1);
    const Day thursday = Day(year / 1 / std::chrono::Thursday[1]) + std::chrono::weeks(week - 1);
    if (weekday < 1 || weekday > 7 || std::chrono::year_month_day(thursday).year() != year) {
      refuse("names a week or a weekday that its year does not have");
    }
    if (digitsAhead() != 0) refuseForm();
    return thursday + std::chrono::days(weekday - 4);
  }

  void readTime(Date& date) {
    std::int64_t unit = 3'600'000;
    date.hour = number(2);
    for (int* field : {&date.minute, &date.second}) {
      if (!skip(":") && digitsAhead() == 0) break;
      *field = number(2);
      unit /= 60;
    }
    const int extra = skip(".,") ? readFraction(unit) : 0;
    date.minute += extra / 60'000;
    date.second += extra / 1000 % 60;
    date.millisecond = extra % 1000;
    const bool endOfDay = date.hour == 24 && date.minute + date.second + date.millisecond == 0;
    const bool leapSecond = date.minute == 59 && date.second == 60;
    if ((date.hour > 23 && !endOfDay) || date.minute > 59 || (date.second > 59 && !leapSecond)) {
      refuse("names a time that a day does not have");
    }
  }

  // The milliseconds in a decimal fraction of `unit` milliseconds.
  int readFraction(std::int64_t unit) {
    constexpr std::size_t mostDigits = 9;
    const std::string_view digits = rest_.substr(0, digitsAhead());
    if (digits.empty()) refuseForm();
    const std::size_t significant = digits.find_last_not_of('0') + 1;
    const std::size_t used = std::min(significant, mostDigits);
    std::int64_t scale = 1;
    for (std::size_t i = 0; i < used; ++i) scale *= 10;
    const std::int64_t scaled = number(used) * unit;
    rest_.remove_prefix(digits.size() - used);
    if (significant > used || scaled % scale != 0)
      refuse("is finer than the milliseconds that can be stored");
    return static_cast<int>(scaled / scale);
  }

  void readZone() {
    if (rest_.size() > 1) skip(" ");
    if (skip("Zz") || !skip("+-")) return;
    int offset = number(2);
    if (skip(":") || digitsAhead() != 0) offset += number(2);
    if (offset != 0)
      refuse("has an offset from UTC, but no zone can be stored; leave it out, or give the time in UTC");
  }

  std::string_view text_;
  std::string_view rest_;
};

}  // namespace

Date parseDate(std::string_view bytes) { return DateReader(trim(parseText(bytes))).read(); }

void screenDate(std::string_view start) {
  const std::string text = parseValueStart(start);
  DateReader reader(trim(text));
  try {
    reader.read();
  } catch (const Refused&) {
    if (!reader.ranOut() || !trim(parseCompleteLines(start)).empty()) throw;
  }
}

Date dateOf(Time time) {
  const auto moment = std::chrono::floor<std::chrono::milliseconds>(time);
  const auto day = std::chrono::floor<std::chrono::days>(moment);
  const std::chrono::year_month_day civil(day);
  const auto milliseconds = static_cast<int>((moment - day).count());
  return {static_cast<int>(civil.year()),
          static_cast<int>(static_cast<unsigned>(civil.month())),
          static_cast<int>(static_cast<unsigned>(civil.day())),
          milliseconds / 3'600'000,
          milliseconds / 60'000 % 60,
          milliseconds / 1000 % 60,
          milliseconds % 1000};
}

std::string showDate(const Date& date) {
  return fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}.{:03}\n", date.year, date.month, date.day,
                     date.hour, date.minute, date.second, date.millisecond);
}

}  // namespace relicfs
