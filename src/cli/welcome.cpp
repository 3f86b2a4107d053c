#include "welcome.h"

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <deque>
#include <map>

#include "relicfs/formats/table.h"
#include "relicfs/store/path.h"
#include "relicfs/store/source.h"
#include "relicfs/tree/labels/top_links.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/model/limits.h"
#include "relicfs/tree/text/text.h"
#include "terminal.h"

namespace relicfs::cli {
namespace {

// What a source is, and the commands that suit it, each with what it does.
struct Findings {
  std::string what;
  std::vector<std::pair<std::string, std::string_view>> advice;
};

std::uint64_t bytesIn(Disk& disk, const std::string& path) {
  const FileInfo info = disk.info(path).value_or(FileInfo());
  if (!info.isFolder()) return info.size;
  std::uint64_t bytes = 0;
  for (const FolderEntry& entry : disk.list(path))
    bytes += S_ISREG(entry.type) ? bytesIn(disk, joinPath(path, entry.name)) : 0;
  return bytes;
}

// A report has the writer go over all of a document, so a large one goes without counts.
Findings surveyDocument(Disk& disk, Source& source, const Format& format, const Settings& settings,
                        const std::string& point) {
  constexpr std::uint64_t mostToCount = 8 * limits::mebibyte;
  constexpr std::size_t mostCounts = 4;
  Findings found{.what = std::string(format.noun), .advice = {{"ls " + point, "see what it holds"}}};
  bool hasText = true;
  if (bytesIn(disk, settings.source) <= mostToCount) {
    const std::unique_ptr<Document> document = openDocument(format, source, settings.open);
    hasText = document->view(textView) != nullptr;
    auto counts = source.size() <= mostToCount ? document->report().counts : Report().counts;
    std::erase_if(counts, [](const auto& count) { return count.second == 0; });
    for (std::size_t i = 0; i < std::min(counts.size(), mostCounts); ++i)
      found.what += (i == 0 ? ": " : ", ") + counted(counts[i].second, counts[i].first);
  }
  if (hasText && settings.view == nullptr) {
    found.advice.emplace_back("less " + joinPath(point, topLinkName(textView.fileName)),
                              "read all of it as one text");
    found.advice.emplace_back("xdg-open " + joinPath(point, topLinkName(pageView.fileName)),
                              "or as a web page");
  }
  return found;
}

// It counts for half a second, the nearest documents first.
Findings surveyFolder(Disk& disk, const std::string& top, const std::string& point) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::milliseconds(500);
  std::map<std::string_view, std::size_t> counts;
  std::deque<std::string> paths{top};
  for (; !paths.empty() && std::chrono::steady_clock::now() < deadline; paths.pop_front()) {
    try {
      Source source(disk, paths.front(), Look::quick);
      const Format* format = detectFormat(source);
      if (format != nullptr) ++counts[format->name];
      if (format != nullptr || !source.isFolder()) continue;
      for (const FolderEntry& entry : disk.list(paths.front())) {
        if (S_ISREG(entry.type) || S_ISDIR(entry.type)) paths.push_back(joinPath(paths.front(), entry.name));
      }
    } catch (const std::runtime_error&) {
      continue;
    }
  }
  std::size_t total = 0;
  std::string kinds;
  for (const auto& [format, count] : counts) {
    total += count;
    kinds += fmt::format("{}{} {}", kinds.empty() ? ": " : ", ", count, format);
  }
  return {fmt::format("a folder with {}{}{}", paths.empty() ? "" : "at least ", counted(total, "documents"),
                      kinds),
          {{"ls " + point, "see what it holds"}}};
}

Findings surveySource(const Settings& settings, const std::string& point) {
  // What is on disk says nothing of a version.
  if (settings.at)
    return {fmt::format("shown as in version {}", printable(settings.at->typed)),
            {{"ls " + point, "see what it holds"}}};
  Disk disk;
  disk.prepareForMount(settings.source, settings.mountPoint);
  Source source(disk, settings.source);
  const Format* format = settings.format != nullptr ? settings.format : detectFormat(source);
  return format != nullptr ? surveyDocument(disk, source, *format, settings, point)
                           : surveyFolder(disk, settings.source, point);
}

}  // namespace

std::string welcomeTo(const Settings& settings, const std::string& source, const std::string& mountPoint) {
  const std::string point = shellWord(mountPoint);
  Findings found;
  try {
    found = surveySource(settings, point);
  } catch (const std::runtime_error&) {
    return {};
  }
  found.advice.emplace_back("grep -ri WORD " + point, "search it");
  found.advice.emplace_back(fmt::format("{} unmount {}", shellWord(program_invocation_name), point),
                            "when you are done");
  std::size_t width = 0;
  for (const auto& [command, purpose] : found.advice) width = std::max(width, toCharacters(command).size());
  std::string text = fmt::format("{} is {}.\nIt is open in {}{}. Try:\n", printable(source), found.what,
                                 printable(mountPoint), settings.readOnly ? ", read-only" : "");
  for (const auto& [command, purpose] : found.advice)
    text += fmt::format("  {:<{}}  # {}\n", command, width, purpose);
  return text;
}

}  // namespace relicfs::cli
