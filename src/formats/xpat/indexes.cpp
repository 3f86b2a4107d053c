#include "indexes.h"

#include <fmt/format.h>

#include <algorithm>

#include "relicfs/store/path.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::xpat {
namespace {

constexpr std::string_view wordIndexTags = "Indices/Index/File";
constexpr std::string_view noIndexAdvice =
    "xpat and xpatbld refuse the dictionary, since it has no <Index>; relicfs unpack and then relicfs pack "
    "make one that has";

using Seconds = std::optional<std::uint64_t>;
using FileTest = std::function<bool(const RecordedFile&)>;

std::uint64_t secondsOf(Time time) {
  return std::chrono::floor<std::chrono::seconds>(time).time_since_epoch().count();
}

Seconds recordedTextDate(const Database& database) {
  const auto files = database.dictionary ? database.dictionary->textFiles() : std::vector<RecordedFile>();
  return files.size() == 1 ? files.front().date : std::nullopt;
}

std::string rebuildCommand(const Database& database, const std::string& folder) {
  const std::string name = baseName(database.path);
  return fmt::format("cd {} && xpatbld -D {}", shellWord(folder),
                     shellWord(name.starts_with('-') ? "./" + name : name));
}

// The paths of those that pass, for a sentence.
std::string listOf(const std::vector<RecordedFile>& files, const FileTest& passes) {
  std::vector<std::string> paths;
  for (const RecordedFile& file : files) {
    if (passes(file)) paths.push_back(printable(file.path));
  }
  return fmt::format("{}", fmt::join(paths, ", "));
}

// `verdict` is "stale", or that with a condition.
void adviseOnFastFind(const Dictionary& dictionary, const FileTest& isStale, std::string_view verdict,
                      std::vector<std::string>& advice) {
  std::vector<RecordedFile> files;
  for (const char* part : {"FastFindIndex", "FastFindCompression", "FastFindWordList"})
    std::ranges::move(dictionary.filesAt(fmt::format("Indices/Index/FastFind/{}/File", part)),
                      std::back_inserter(files));
  if (const std::string paths = listOf(files, isStale); !paths.empty()) {
    advice.push_back(fmt::format(
        "the Fast-Find files {} are {}, and xpatbld does not rebuild them; for right answers, delete the "
        "<FastFind> block from the dictionary",
        paths, verdict));
  }
}

void adviseOnFastRegion(const Database& database, const Set& set, const FileTest& isStale,
                        std::string_view verdict, std::vector<std::string>& advice) {
  const std::string paths =
      listOf(database.dictionary->filesAt(*set.entry.origin, "FastRegion/File"), isStale);
  if (paths.empty()) return;
  advice.push_back(
      fmt::format("the index {} of the set {} is {}, and xpatbld does not rebuild it; for right answers, "
                  "delete that set's <FastRegion> block from the dictionary",
                  paths, set.folderName, verdict));
}

bool anyFile(const RecordedFile& /*file*/) { return true; }

bool isRegionFileRedated(const Database& database, const Set& set) {
  const auto recorded = database.dictionary->filesAt(*set.entry.origin, "File");
  return set.file && !recorded.empty() && recorded.front().date &&
         recorded.front().date != secondsOf(database.files[*set.file].original->modified());
}

std::string rebuildAdviceIn(const Database& database, const std::string& folder) {
  constexpr std::string_view start = "the text has changed, so XPAT's word index must be rebuilt";
  if (!database.dictionary)
    return fmt::format("{}: run xpatbld -D on each dictionary that names the text", start);
  return fmt::format("{}: {}", start, rebuildCommand(database, folder));
}

}  // namespace

std::string rebuildAdvice(const Database& database) {
  return rebuildAdviceIn(database, parentPath(database.path));
}

std::vector<std::string> adviceAfterEdits(const Database& database, const std::string& savedIn,
                                          bool cameWithNewText) {
  std::vector<std::string> advice;
  const bool hasNewText = cameWithNewText || database.hasNewText();
  if (hasNewText) advice.push_back(rebuildAdviceIn(database, savedIn));
  if (!database.dictionary) return advice;
  const Dictionary& dictionary = *database.dictionary;
  if (hasNewText && dictionary.filesAt(wordIndexTags).empty()) advice.emplace_back(noIndexAdvice);
  if (hasNewText) adviseOnFastFind(dictionary, anyFile, "stale", advice);
  for (SetIndex index = 0; index < database.sets.size(); ++index) {
    const Set& set = database.sets[index];
    if (!set.present || !set.entry.origin || !dictionary.has(*set.entry.origin, "FastRegion")) continue;
    if (hasNewText || database.hasNewPointers(index))
      adviseOnFastRegion(database, set, anyFile, "stale", advice);
  }
  return advice;
}

// A copy changes a file's date too, so that proves nothing. The dates within the dictionary do.
std::vector<std::string> surveyIndexes(const Database& database) {
  const Dictionary& dictionary = *database.dictionary;
  const Seconds textDate = recordedTextDate(database);
  const bool isRedated =
      textDate && database.originalText && textDate != secondsOf(database.originalText->modified());
  const FileTest isOlder = [&](const RecordedFile& file) { return file.date && file.date < textDate; };
  const FileTest isNoOlder = std::not_fn(isOlder);
  constexpr std::string_view older = "older than the text";
  constexpr std::string_view ifChanged = "stale if the text has changed";

  std::vector<std::string> advice;
  const std::vector<RecordedFile> wordIndexes = dictionary.filesAt(wordIndexTags);
  if (std::ranges::any_of(wordIndexes, isOlder)) {
    advice.push_back("the word index is older than the text, and must be rebuilt: " +
                     rebuildCommand(database, parentPath(database.path)));
  } else if (isRedated) {
    advice.push_back(
        "the text's date is not its ModDate; if the text has changed, the word index must be rebuilt: " +
        rebuildCommand(database, parentPath(database.path)));
  }
  if (wordIndexes.empty()) advice.emplace_back(noIndexAdvice);
  adviseOnFastFind(dictionary, isOlder, older, advice);
  if (isRedated) adviseOnFastFind(dictionary, isNoOlder, ifChanged, advice);
  for (const Set& set : database.sets) {
    adviseOnFastRegion(database, set, isOlder, older, advice);
    if (isRedated || isRegionFileRedated(database, set))
      adviseOnFastRegion(database, set, isNoOlder, isRedated ? ifChanged : "stale if that set has changed",
                         advice);
  }
  return advice;
}

Time dateForText(const Database& database, Time now) {
  if (!database.hasNewText()) return database.originalText->modified();
  // Some file systems keep only even seconds, and a date ahead would make the next index seem older.
  const Seconds recorded = recordedTextDate(database);
  return recorded && *recorded / 2 == secondsOf(now) / 2 ? now - std::chrono::seconds(2) : now;
}

}  // namespace relicfs::xpat
