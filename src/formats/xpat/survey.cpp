#include "survey.h"

#include <fmt/core.h>

#include <algorithm>

#include "indexes.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::xpat {
namespace {

void surveySpans(const Database& database, SetIndex index, std::vector<std::string>& oddities) {
  const Set& set = database.sets[index];
  const bool matches = database.holdsMatches(index);
  std::map<std::string_view, std::size_t> counts;
  Span previous;
  std::uint32_t reached = 0;
  set.members->forEach([&](Slot slot) {
    const Span span = set.members->spans.at(slot);
    if (database.text && std::uint64_t{span.high()} + (span.isUnclosed() ? 1 : 0) > database.text->size())
      ++counts[matches ? "matches past the end of the text" : "regions past the end of the text"];
    if (matches) return;
    if (span.isUnclosed()) ++counts["unclosed regions"];
    if (span.isEmpty()) ++counts["empty regions"];
    if (span.isReversed()) ++counts["reversed regions"];
    if (span.start < previous.start) {
      ++counts["regions that start before the previous one"];
      reached = 0;
    } else if (span.start < reached) {
      ++counts[span.end <= reached ? "nested regions" : "overlapping regions"];
    }
    previous = span;
    reached = std::max(reached, span.end);
  });
  for (const auto& [what, count] : counts)
    oddities.push_back(fmt::format("{} in the set {}: {}", what, set.folderName, count));
}

void surveyEntries(const Database& database, std::vector<std::string>& oddities) {
  std::size_t misspelt = 0;
  std::set<std::string_view> names;
  for (SetIndex index = 0; index < database.sets.size(); ++index) {
    const Set& set = database.sets[index];
    misspelt += database.dictionary->has(index, "File/OffSet") ? 1 : 0;
    if (set.entry.count % 2 != 0)
      oddities.push_back(fmt::format("the set {} has an odd Count, which is rounded down", set.folderName));
    if (!database.dictionary->holdsPairs(index))
      oddities.push_back(
          fmt::format("the set {} has a Type other than pairs, and is not read", set.folderName));
    if (!names.insert(set.entry.name).second)
      oddities.push_back(fmt::format("the set {} repeats a name, so XPAT does not see it", set.folderName));
  }
  for (const std::string& name : database.dictionary->escapedNames())
    oddities.push_back(fmt::format("XPAT does not expand the escape in the name {}", printable(name)));
  if (misspelt != 0)
    oddities.push_back(fmt::format("sets with a misspelt <OffSet>, which counts for nothing: {}", misspelt));
}

void surveyFile(const RegionFile& file, std::vector<std::string>& oddities) {
  if (file.overlaps) return oddities.push_back(printable(file.lock));
  std::uint64_t unused = file.original->size() - headerSize;
  for (const RegionFile::Run& run : file.runs) unused -= run.length;
  if (unused != 0)
    oddities.push_back(fmt::format("bytes that belong to no set{}: {}",
                                   file.path.empty() ? "" : " in " + printable(file.path), unused));
}

}  // namespace

Report survey(const Database& database) {
  Report report;
  const bool matches = !database.sets.empty() && database.holdsMatches(0);
  report.counts = {{"sets", database.sets.size()}, {matches ? "matches" : "regions", database.regionCount()}};
  if (database.text) report.counts.emplace_back("bytes of text", database.text->size());
  report.oddities = database.oddities;
  if (database.dictionary) surveyEntries(database, report.oddities);
  for (const RegionFile& file : database.files) surveyFile(file, report.oddities);
  for (SetIndex set = 0; set < database.sets.size(); ++set) {
    if (database.sets[set].members) surveySpans(database, set, report.oddities);
  }
  if (database.dictionary) std::ranges::move(surveyIndexes(database), std::back_inserter(report.oddities));
  return report;
}

}  // namespace relicfs::xpat
