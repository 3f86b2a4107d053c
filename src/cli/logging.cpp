// Carries out `relicfs log`, which lists the versions of a source or of a folder's sources.
#include <algorithm>

#include "commands.h"
#include "known_sources.h"
#include "relicfs/store/state_folder.h"
#include "relicfs/tree/text/date.h"
#include "relicfs/tree/text/text.h"
#include "relicfs/workspace/failure.h"
#include "terminal.h"

namespace relicfs::cli {
namespace {

struct LoggedVersion {
  std::string source;
  std::string shown;
  Version version;
};

std::string howItCameAbout(const Version& version) {
  switch (version.origin) {
    case Origin::found:
      return "as first found";
    case Origin::outside:
      return "another program";
    case Origin::text:
      return "edit of the text";
    case Origin::tree:
      return "edit of the tree";
    case Origin::restore:
      return fmt::format("restore of {}", version.restored.value_or(0));
    case Origin::timestamp:
      break;
  }
  return "timestamp";
}

void putVersionLines(const std::vector<LoggedVersion>& all, bool withPaths) {
  const auto countsOf = [](const Version& version) {
    return version.lines ? fmt::format("+{} -{}", version.lines->added, version.lines->removed) : "?";
  };
  std::size_t numberWidth = 0;
  std::size_t countsWidth = 0;
  for (const LoggedVersion& each : all) {
    numberWidth = std::max(numberWidth, std::to_string(each.version.number).size());
    countsWidth = std::max(countsWidth, countsOf(each.version).size());
  }
  for (const auto& [source, shown, version] : all) {
    put(fmt::format("{:>{}}  {:<19}  {:<16}  ", version.number, numberWidth,
                    version.time == Time() ? "no date" : showTime(version.time), howItCameAbout(version)));
    put(withPaths ? fmt::format("{:<{}}  {}\n", countsOf(version), countsWidth, printable(shown))
                  : countsOf(version) + '\n');
  }
}

// In UTC, and so exactly that it names the version.
std::string jsonDate(Time time) {
  if (time == Time()) return "null";
  const Date date = dateOf(time);
  const auto microseconds =
      std::chrono::floor<std::chrono::microseconds>(time - std::chrono::floor<std::chrono::seconds>(time));
  return fmt::format(R"("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}.{:06}Z")", date.year, date.month, date.day,
                     date.hour, date.minute, date.second, microseconds.count());
}

void putVersionObjects(const std::vector<LoggedVersion>& all) {
  std::string_view separator = "\n";
  put("[");
  for (const auto& [source, shown, version] : all) {
    put(fmt::format(
        R"({}{{"source": {}, "number": {}, "date": {}, "origin": "{}", "restored": {}, "added": {}, "removed": {}}})",
        std::exchange(separator, ",\n"), jsonString(source), version.number, jsonDate(version.time),
        nameOf(version.origin), version.restored ? std::to_string(*version.restored) : "null",
        version.lines ? std::to_string(version.lines->added) : "null",
        version.lines ? std::to_string(version.lines->removed) : "null"));
  }
  put(all.empty() ? "]\n" : "\n]\n");
}

// What the list cannot say of a source; empty if nothing.
std::string remarkOn(const Versions& versions, const std::string& shown) {
  try {
    versions.requireAny();
  } catch (const Error& error) {
    if (error.code() == ENOENT) throw;
    return fmt::format("{}: {}", shown, error.what());
  }
  if (versions.standing() == Versions::Standing::gone)
    return fmt::format("{} is gone; relicfs restore brings it back", shown);
  if (versions.standing() != Versions::Standing::changed) return {};
  return fmt::format("{} has changed since version {}; relicfs diff shows how", shown,
                     versions.all().back().number);
}

}  // namespace

int runLog(const Arguments& arguments) {
  KnownSources known(arguments.source);
  std::vector<LoggedVersion> all;
  std::vector<std::string> remarks;
  int status = exitFine;
  for (const std::string& source : known.sources()) {
    try {
      Versions versions = known.versionsOf(source);
      if (known.isFolder() && versions.all().empty()) continue;
      if (std::string remark = remarkOn(versions, known.shown(source)); !remark.empty())
        remarks.push_back(std::move(remark));
      versions.countLines();
      for (const Version& version : versions.all()) all.push_back({source, known.shown(source), version});
    } catch (const std::runtime_error& error) {
      if (!known.isFolder()) throw;
      remarks.push_back(fmt::format("cannot list the versions of {}: {}", known.shown(source), error.what()));
      status = exitFailure;
    }
  }
  if (known.isFolder()) {
    std::ranges::stable_sort(all, {}, [](const LoggedVersion& each) { return each.version.time; });
    if (all.empty() && remarks.empty())
      remarks.push_back(fmt::format("nothing in {} has a history", arguments.source));
  }
  arguments.json ? putVersionObjects(all) : putVersionLines(all, known.isFolder());
  for (const std::string& remark : remarks) complain(remark);
  return status;
}

}  // namespace relicfs::cli
