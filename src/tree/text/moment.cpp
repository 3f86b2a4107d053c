#include "relicfs/tree/text/moment.h"

#include <algorithm>
#include <ctime>

#include "relicfs/store/bytes.h"
#include "relicfs/store/disk.h"
#include "relicfs/tree/text/text.h"

namespace relicfs {
namespace {

namespace chrono = std::chrono;

std::tm localFieldsOf(Time time) {
  const std::time_t seconds = toTimespec(time).tv_sec;
  std::tm fields{};
  ::localtime_r(&seconds, &fields);
  return fields;
}

Time timeAtSecond(std::int64_t seconds) {
  constexpr std::int64_t farthest = 9'000'000'000;
  return Time(chrono::seconds(std::clamp(seconds, -farthest, farthest)));
}

// `offset` is the zone's seconds east of Greenwich; none for the local zone.
Time timeOfFields(std::tm fields, std::optional<int> offset) {
  fields.tm_isdst = -1;
  return timeAtSecond(offset ? std::int64_t{::timegm(&fields)} - *offset
                             : std::int64_t{std::mktime(&fields)});
}

// "10 minutes ago", "1 hour and 5 min ago", "a week ago", "2h ago" or "3.days.ago".
std::optional<Time> parseAgo(std::string_view text, Time now) {
  struct TimeUnit {
    std::string_view names;
    std::int64_t seconds;
    int months = 0;
  };
  static constexpr TimeUnit units[] = {
      {" s sec secs second seconds ", 1}, {" m min mins minute minutes ", 60},
      {" h hr hrs hour hours ", 3600},    {" d day days ", 86'400},
      {" w week weeks ", 7 * 86'400LL},   {" month months ", 0, 1},
      {" y year years ", 0, 12}};
  const auto takeWhile = [&](const auto& fits) {
    const std::string_view taken = text.substr(0, std::ranges::find_if_not(text, fits) - text.begin());
    text.remove_prefix(std::min(text.find_first_not_of(" .,", taken.size()), text.size()));
    return taken;
  };
  const auto takeWord = [&] { return takeWhile([](char c) { return isAsciiLetter(c); }); };
  std::int64_t seconds = 0;
  int months = 0;
  do {
    if (text.starts_with("and ")) takeWord();
    const std::string_view digits = takeWhile([](char c) { return c >= '0' && c <= '9'; });
    const std::string_view article = digits.empty() ? takeWord() : "";
    const auto count = article == "a" || article == "an" || article == "one" ? 1 : parseDigits<int>(digits);
    const std::string name = ' ' + std::string(takeWord()) + ' ';
    const auto* unit = std::ranges::find_if(
        units, [&](const TimeUnit& each) { return each.names.find(name) != std::string::npos; });
    if (!count || unit == std::end(units)) return std::nullopt;
    seconds += *count * unit->seconds;
    months = std::min(months + std::min(*count, 12'000) * unit->months, 12'000);
  } while (text != "ago");
  std::tm fields = localFieldsOf(now);
  fields.tm_mon -= months;
  const Time start = months == 0 ? now : timeOfFields(fields, std::nullopt);
  const auto whole = chrono::floor<chrono::seconds>(start);
  return timeAtSecond(whole.time_since_epoch().count() - seconds) + (start - whole);
}

// A day, a time and a zone, taken from the start of a text in lower case.
class TypedMoment {
 public:
  TypedMoment(std::string text, Time now) : text_(std::move(text)), fields_(localFieldsOf(now)) {
    fields_.tm_hour = fields_.tm_min = fields_.tm_sec = 0;
  }

  std::optional<Moment> read() {
    take({"%a"});
    // As date(1) prints it, the year comes last.
    const bool hasWholeDay = takeDay();
    const bool awaitsYear = !hasWholeDay && take({"%b %d", "%d %b"});
    if (hasWholeDay && text_.starts_with('t')) text_.erase(0, 1);
    const bool hasTime = takeTime(hasWholeDay);
    takeZone();
    if (awaitsYear) take({"%Y"});
    takeZone();
    const chrono::year_month_day day(chrono::year(fields_.tm_year + 1900), chrono::month(fields_.tm_mon + 1),
                                     chrono::day(fields_.tm_mday));
    if (!text_.empty() || (!hasWholeDay && !awaitsYear && !hasTime) || !day.ok() || fields_.tm_year < -900)
      return std::nullopt;
    std::tm start = fields_;
    start.tm_mday -= daysBack_;
    const Time first = timeOfFields(start, offset_) + fraction_;
    ++start.tm_mday;
    return Moment{first, (hasTime ? first + precision_ : timeOfFields(start, offset_)) - Duration(1)};
  }

 private:
  bool take(std::initializer_list<const char*> formats) {
    for (const char* format : formats) {
      std::tm tried = fields_;
      const char* rest = ::strptime(text_.c_str(), format, &tried);
      if (rest == nullptr) continue;
      fields_ = tried;
      drop(rest - text_.c_str());
      return true;
    }
    return false;
  }

  void drop(std::size_t length) { text_.erase(0, text_.find_first_not_of(" ,_", length)); }

  bool takeDay() {
    if (take({"yesterday"})) return (daysBack_ = 1) != 0;
    if (countDigits(text_) == 8) return take({"%4Y%2m%2d"});
    if (countDigits(text_) == 4) return take({"%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d"});
    // In "dec 24 22:01 2026", the hour is no year.
    const std::size_t colon = text_.find(':');
    const bool hourIsThird =
        colon != std::string::npos && std::ranges::count(text_.substr(0, colon), ' ') < 3;
    return take({"today", "%d.%m.%Y"}) || (!hourIsThird && take({"%d %b %Y", "%b %d, %Y", "%b %d %Y"}));
  }

  bool takeTime(bool followsDay) {
    take({"at"});
    if (take({"%I:%M:%S %p", "%I:%M %p", "%I %p"})) return true;
    if (take({"%H:%M:%S"}) || (followsDay && take({"%H.%M.%S", "%H-%M-%S"})) ||
        (followsDay && countDigits(text_) == 6 && take({"%2H%2M%2S"}))) {
      if (!text_.starts_with('.')) return true;
      const std::size_t digits = countDigits(std::string_view(text_).substr(1));
      for (std::size_t at = 1; at <= std::min<std::size_t>(digits, 9); ++at)
        fraction_ += (text_[at] - '0') * (precision_ /= 10);
      drop(1 + digits);
      return true;
    }
    return take({"%H:%M"});
  }

  void takeZone() {
    if (take({"utc", "gmt", "z"})) {
      offset_ = 0;
      // In "UTC+2", strptime wants two digits for the hours.
      const bool hasSign = text_.starts_with('+') || text_.starts_with('-');
      if (hasSign && countDigits(std::string_view(text_).substr(1)) == 1) text_.insert(1, "0");
    }
    if (take({"%z"})) offset_ = static_cast<int>(fields_.tm_gmtoff);
    for (const char* local : tzname) {
      if (const std::string name = lowerCase(local); !name.empty() && text_.starts_with(name))
        drop(name.size());
    }
  }

  std::string text_;
  std::tm fields_;
  int daysBack_ = 0;
  std::optional<int> offset_;
  Duration fraction_{};
  Duration precision_ = chrono::seconds(1);
};

}  // namespace

std::optional<Moment> parseMoment(std::string_view typed, Time now) {
  ::tzset();
  std::string text = lowerCase(trim(typed));
  text.erase(std::ranges::unique(text, [](char a, char b) { return a == ' ' && b == ' '; }).begin(),
             text.end());
  if (text == "now") return Moment{now, now};
  if (text.starts_with('@')) {
    const auto seconds = parseDigits<std::int64_t>(text.substr(1));
    if (!seconds) return std::nullopt;
    return Moment{timeAtSecond(*seconds), timeAtSecond(*seconds) + chrono::seconds(1) - Duration(1)};
  }
  if (!text.ends_with("ago")) return TypedMoment(text, now).read();
  const auto time = parseAgo(text, now);
  return time ? std::optional(Moment{*time, *time}) : std::nullopt;
}

std::optional<VersionName> parseVersionName(std::string_view typed, Time now) {
  VersionName name{std::string(typed),
                   parseDigits<std::int64_t>(typed.substr(typed.starts_with('#') ? 1 : 0))};
  if (!name.number) name.moment = parseMoment(typed, now);
  if (name.number || name.moment) return name;
  if (typed.ends_with('/')) typed.remove_suffix(1);
  name.number = parseDigits<std::int64_t>(takeUntil(typed, '-'));
  return name.number && parseMoment(typed, now) ? std::optional(name) : std::nullopt;
}

}  // namespace relicfs
