#include "pack.h"

#include <algorithm>

#include "bounds.h"
#include "loading/loader.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/names/paths.h"
#include "relicfs/tree/text/text.h"
#include "unpacked.h"

namespace relicfs::xpat {
namespace {

// The name of a file that goes with the source.
std::string companionOf(const std::string& name, std::string_view suffix) {
  return (name.ends_with(suffix) ? name : stemOf(name)) + std::string(suffix);
}

void appendSpans(std::string& bytes, const UnpackedSet& set) {
  for (const Span span : *set.spans) appendSpan(bytes, {.matches = set.matches}, span);
}

FileChange newFile(std::string path, std::string bytes) {
  return {std::move(path), {makePiece(std::move(bytes))}};
}

SavePlan packBareFile(Unpacked& tree, const std::string& name) {
  if (tree.sets.empty()) tree.sets.push_back({.spans = std::vector<Span>()});
  const UnpackedSet& set = tree.sets.front();
  if (tree.sets.size() > 1)
    throw Refused("{}: a bare file holds one set; pack to a .dd file for more", tree.sets[1].path);
  if (set.description) throw Refused("{}/description: a bare file holds none; pack to a .dd file", set.path);
  if (!set.spans) throw Refused("{}: it has no `ranges`", set.path);
  FileType type = FileType::regions;
  if (set.matches || (set.spans->empty() && name.ends_with(".exp")))
    type = std::ranges::is_sorted(*set.spans) ? FileType::matchesByPosition : FileType::matchesByText;
  std::string bytes = makeHeader(type);
  appendSpans(bytes, set);
  SavePlan plan;
  if (tree.text) plan.push_back(newFile(companionOf(name, ".txt"), std::move(*tree.text)));
  plan.push_back(newFile({}, std::move(bytes)));
  return plan;
}

SavePlan packDictionary(Unpacked& tree, const std::string& name, std::chrono::sys_seconds now) {
  const std::string indexPath = companionOf(name, ".idx");
  if (const std::string fault = literalFault(indexPath); !fault.empty())
    throw Refused("the dictionary must name {}, and {}", excerpt(indexPath), fault);
  const std::string regionPath = companionOf(name, ".rgn");
  std::string regions = makeHeader(FileType::regions);
  std::vector<Entry> entries;
  for (const UnpackedSet& set : tree.sets) {
    if (set.matches)
      throw Refused("{}/ranges: a dictionary holds pairs; pack single offsets to an .exp file", set.path);
    Entry& entry = entries.emplace_back(Entry{.name = set.name, .description = set.description.value_or("")});
    entry.file = set.spans ? regionPath : companionOf(name, ".missing.rgn");
    if (!set.spans) continue;
    entry.offset = regions.size() - headerSize;
    entry.count = 2 * set.spans->size();
    appendSpans(regions, set);
  }
  SavePlan plan;
  const std::string textPath = companionOf(name, tree.text ? ".txt" : ".missing.txt");
  if (tree.text) plan.emplace_back(newFile(textPath, std::move(*tree.text))).modified = now;
  if (std::ranges::count(entries, regionPath, &Entry::file) != 0)
    plan.push_back(newFile(regionPath, std::move(regions)));
  const std::int64_t date = now.time_since_epoch().count();
  std::string dictionary =
      Dictionary(makeBlob(makeDictionary(textPath, indexPath, date))).rewrite(entries, date);
  if (dictionary.size() > bounds::taggedSize)
    throw Refused("regions: the dictionary would pass the limit of {} bytes", bounds::taggedSize);
  plan.push_back(newFile({}, std::move(dictionary)));
  return plan;
}

SavePlan packUnpacked(Unpacked unpacked, bool isEmpty, const std::string& name, Time now) {
  const std::string fileName = baseName(name);
  const bool hasMatches = std::ranges::any_of(unpacked.sets, &UnpackedSet::matches);
  if (fileName.ends_with(".rgn") || fileName.ends_with(".exp") || (hasMatches && !fileName.ends_with(".dd")))
    return packBareFile(unpacked, fileName);
  if (isEmpty) unpacked.text.emplace();
  return packDictionary(unpacked, fileName, std::chrono::floor<std::chrono::seconds>(now));
}

}  // namespace

SavePlan pack(Folder& tree, const std::string& name, Time now) {
  return packUnpacked(readUnpacked(tree), namesIn(tree).empty(), name, now);
}

SavePlan packText(std::string_view text, const std::string& name, Time now) {
  return packUnpacked({.text = std::string(text)}, false, name, now);
}

}  // namespace relicfs::xpat
