#include "listings.h"

#include <algorithm>
#include <unordered_set>

#include "shown_tree.h"

namespace relicfs {
namespace {

// Offsets 1 and 2 follow `.` and `..`.
constexpr std::uint32_t afterDots = 2;

}  // namespace

// A new name goes between its neighbours while there is room, and after `last` when there is none.
void Listings::giveOffsets(std::vector<Listed>& names, std::uint64_t last) {
  const std::uint64_t spacing = std::clamp<std::uint64_t>((UINT32_MAX / 4) / (names.size() + 1), 1, 256);
  if (last + 2 * spacing * names.size() > UINT32_MAX) {
    for (Listed& entry : names) entry.offset = 0;
    last = afterDots;
  }
  const auto next = [&] { return static_cast<std::uint32_t>(last += spacing); };
  for (std::size_t first = 0, end = 0; first < names.size(); first = ++end) {
    while (end < names.size() && names[end].offset == 0) ++end;
    const std::uint32_t low = first == 0 ? afterDots : names[first - 1].offset;
    const std::size_t step =
        end < names.size() && names[end].offset > low ? (names[end].offset - low) / (end - first + 1) : 0;
    for (std::size_t i = first; i < end; ++i)
      names[i].offset = step != 0 ? static_cast<std::uint32_t>(low + step * (i - first + 1)) : next();
  }
  if (std::ranges::adjacent_find(names, std::greater_equal(), &Listed::offset) == names.end()) return;
  // Old names that have changed their order can leave two with one offset.
  std::unordered_set<std::uint32_t> used;
  for (Listed& entry : names) {
    if (!used.insert(entry.offset).second) entry.offset = next();
  }
  std::ranges::sort(names, {}, &Listed::offset);
}

void Listings::renew(Inode folder, Listing& listing) {
  std::vector<Listed> names;
  tree_.listEntries(folder, [&](std::string_view name) { names.push_back({std::string(name), 0}); });
  std::unordered_map<std::string_view, std::uint32_t> offsets;
  for (const Listed& old : listing.names) offsets.emplace(old.name, old.offset);
  const std::vector<Inode> children = folder.children();
  std::unordered_set<std::string_view> scratch;
  for (const Inode child : children) {
    if (child.offset() != 0) offsets.emplace(child.name(), child.offset());
    if (child.isScratch()) scratch.insert(child.name());
  }
  // A scratch file may stand in the place of an entry.
  for (std::size_t i = 0; i < names.size() && !scratch.empty(); ++i) scratch.erase(names[i].name);
  for (auto child = children.rbegin(); child != children.rend() && !scratch.empty(); ++child) {
    if (scratch.contains(child->name())) names.push_back({std::string(child->name()), 0});
  }
  std::uint32_t last = afterDots;
  for (const auto& old : offsets) last = std::max(last, old.second);
  for (std::size_t i = 0; i < names.size() && !offsets.empty(); ++i) {
    if (const auto old = offsets.find(names[i].name); old != offsets.end()) names[i].offset = old->second;
  }
  giveOffsets(names, last);
  listing.names = std::move(names);
  listing.isCurrent = true;
}

Listings::Listing& Listings::open(Inode folder) {
  constexpr std::size_t mostUnderWay = 4096;
  if (const auto known = places_.find(folder.number()); known != places_.end()) {
    underWay_.splice(underWay_.end(), std::exchange(known->second->isFinished, false) ? finished_ : underWay_,
                     known->second);
  } else {
    Listing listing{folder.number()};
    renew(folder, listing);
    places_[folder.number()] = underWay_.insert(underWay_.end(), std::move(listing));
    trim(underWay_, mostUnderWay);
  }
  return underWay_.back();
}

void Listings::finish(Inode folder) {
  constexpr std::size_t mostFinished = 16;
  const auto place = places_.at(folder.number());
  place->isFinished = true;
  finished_.splice(finished_.end(), underWay_, place);
  trim(finished_, mostFinished);
}

void Listings::trim(Queue& queue, std::size_t most) {
  if (queue.size() <= most) return;
  places_.erase(queue.front().folder);
  queue.pop_front();
}

std::size_t Listings::list(Inode folder, std::uint64_t offset,
                           const std::function<bool(Inode, std::uint64_t)>& visit) {
  Listing& listing = open(folder);
  inodes_.noteListed(folder);
  // A listing that is under way is renewed only at its end, which the kernel caches.
  if (!listing.isCurrent && offset <= afterDots) renew(folder, listing);
  bool gaveAny = false;
  for (bool more = true; more;) {
    for (auto entry = std::ranges::upper_bound(listing.names, offset, {}, &Listed::offset);
         entry != listing.names.end(); ++entry) {
      offset = entry->offset;
      const Inode child = tree_.lookup(folder, entry->name);
      if (!child) continue;
      inodes_.setOffset(child, entry->offset);
      if (!visit(child, offset)) return listing.names.size();
      gaveAny = true;
    }
    more = !listing.isCurrent;
    if (more) renew(folder, listing);
  }
  const std::size_t count = listing.names.size();
  if (!gaveAny) finish(folder);
  return count;
}

void Listings::outdate(Inode folder) {
  if (const auto known = places_.find(folder.number()); known != places_.end())
    known->second->isCurrent = false;
}

void Listings::drop(Inode folder) {
  const auto known = places_.find(folder.number());
  if (known == places_.end()) return;
  (known->second->isFinished ? finished_ : underWay_).erase(known->second);
  places_.erase(known);
}

}  // namespace relicfs
