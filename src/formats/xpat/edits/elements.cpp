#include "elements.h"

#include <algorithm>

namespace relicfs::xpat {
namespace {

// The elements of one name, in the order of their starts.
struct Elements {
  std::vector<Span> spans;
  std::size_t startTags = 0;

  bool has(Span span) const { return std::ranges::binary_search(spans, span); }
};

using ElementsByName = std::map<std::string, Elements, std::less<>>;

// The name in the tag that `text` starts with, in lower case; empty if there is none.
std::string nameOfTag(std::string_view text) {
  constexpr std::size_t longest = 64;
  if (!text.starts_with('<')) return {};
  text = text.substr(text.starts_with("</") ? 2 : 1, longest);
  return lowerCase(text.substr(0, text.find_first_of(" \t\r\n/<>")));
}

// Fills in the elements of each name in `found`.
void findElements(std::string_view text, std::size_t origin, ElementsByName& found) {
  std::map<const Elements*, std::vector<std::size_t>> open;
  for (std::size_t at = 0; (at = text.find('<', at)) != std::string_view::npos; ++at) {
    const auto named = found.find(nameOfTag(text.substr(at)));
    const std::size_t end = named == found.end() ? std::string_view::npos : text.find_first_of("<>", at + 1);
    if (end == std::string_view::npos || text[end] != '>' || text[end - 1] == '/') continue;
    std::vector<std::size_t>& starts = open[&named->second];
    if (text[at + 1] != '/') {
      starts.push_back(at);
      ++named->second.startTags;
    } else if (!starts.empty()) {
      named->second.spans.push_back(spanOf(origin + starts.back(), origin + end + 1));
      starts.pop_back();
    }
  }
  for (auto& named : found) std::ranges::sort(named.second.spans);
}

// Fits the regions of one set that were elements of one name.
void fit(const Elements& old, const Elements& now, const Relocation& relocation,
         std::vector<Follower*> regions) {
  std::erase_if(regions, [&](const Follower* one) { return !old.has(one->before); });
  const bool wereAll = regions.size() == old.startTags;
  std::map<std::uint32_t, Span> freeByStart;
  std::map<std::uint32_t, Span> freeByEnd;
  for (const Span span : now.spans) freeByStart[span.start] = freeByEnd[span.end] = span;
  const auto take = [&](Follower* one, Span span) {
    if (freeByStart.erase(span.start) == 0) return false;
    freeByEnd.erase(span.end);
    one->after = span;
    one->deleted = false;
    return true;
  };
  const std::size_t count = regions.size();
  std::erase_if(regions,
                [&](Follower* one) { return !one->deleted && now.has(one->after) && take(one, one->after); });
  std::erase_if(regions, [&](const Follower* one) {
    return !one->deleted && !relocation.isTorn(one->before) && !wereAll;
  });
  std::erase_if(regions, [&](Follower* one) {
    return !one->deleted && freeByStart.contains(one->after.start) &&
           take(one, freeByStart.at(one->after.start));
  });
  std::erase_if(regions, [&](Follower* one) {
    return !one->deleted && freeByEnd.contains(one->after.end) && take(one, freeByEnd.at(one->after.end));
  });
  if (!wereAll) return;
  // Every element had a region, so each that is made of old text needs one, and no others are left.
  std::ranges::stable_partition(regions, [](const Follower* one) { return !one->deleted; });
  std::size_t placed = count - regions.size();
  for (Follower* one : regions) {
    while (!freeByStart.empty() && !relocation.isOldText(freeByStart.begin()->second))
      freeByStart.erase(freeByStart.begin());
    if (!freeByStart.empty()) {
      take(one, freeByStart.begin()->second);
    } else if (placed >= now.startTags && relocation.isTorn(one->before)) {
      one->after = one->before;
      one->deleted = true;
    }
    placed += one->deleted ? 0 : 1;
  }
}

}  // namespace

void fitToElements(const Database& database, const Stretch& stretch, const Relocation& relocation,
                   std::vector<Follower>& followers) {
  const Span all = spanOf(stretch.origin, stretch.origin + stretch.before.size());
  const auto nameOf = [&](const Follower& one) {
    const bool isInside = isSeen(database, one) && one.before.isProper() && all.contains(one.before);
    return isInside ? nameOfTag(stretch.before.substr(one.before.start - stretch.origin)) : "";
  };
  ElementsByName old;
  for (const Follower& one : followers) {
    if (relocation.isTorn(one.before)) old.try_emplace(nameOf(one));
  }
  old.erase("");
  if (old.empty()) return;
  ElementsByName now = old;
  findElements(stretch.before, stretch.origin, old);
  findElements(stretch.after, stretch.origin, now);
  std::map<std::pair<SetIndex, std::string>, std::vector<Follower*>> groups;
  for (Follower& one : followers) {
    if (std::string name = nameOf(one); old.contains(name))
      groups[{one.set, std::move(name)}].push_back(&one);
  }
  for (auto& [key, regions] : groups)
    fit(old.at(key.second), now.at(key.second), relocation, std::move(regions));
}

}  // namespace relicfs::xpat
