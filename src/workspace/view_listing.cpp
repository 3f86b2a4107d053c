// Listings, whose offsets outlast every change.
#include <algorithm>
#include <ranges>
#include <unordered_set>

#include "relicfs/workspace/view.h"

namespace relicfs {
namespace {

auto listedAfter(const Directory& directory, std::uint64_t offset) {
  return std::ranges::upper_bound(directory.listing, offset, {}, &Listed::offset);
}

// A new name goes between its neighbours while there is room, and to the end when there is none.
void giveOffsets(std::vector<Listed>& listing, std::uint64_t& lastOffset) {
  constexpr std::uint64_t spacing = 256;
  for (std::size_t first = 0, end = 0; first < listing.size(); first = ++end) {
    while (end < listing.size() && listing[end].offset == 0) ++end;
    const std::uint64_t low = first == 0 ? 2 : listing[first - 1].offset;
    const std::uint64_t step = end < listing.size() && listing[end].offset > low
                                   ? (listing[end].offset - low) / (end - first + 1)
                                   : 0;
    for (std::size_t i = first; i < end; ++i)
      listing[i].offset = step != 0 ? low + step * (i - first + 1) : lastOffset += spacing;
  }
  if (std::ranges::is_sorted(listing, {}, &Listed::offset) &&
      std::ranges::adjacent_find(listing, {}, &Listed::offset) == listing.end())
    return;
  // Old names that have changed their order can leave two with one offset.
  std::unordered_set<std::uint64_t> used;
  for (Listed& entry : listing) {
    if (!used.insert(entry.offset).second) entry.offset = lastOffset += spacing;
  }
  std::ranges::sort(listing, {}, &Listed::offset);
}

}  // namespace

void ShownTree::renewListing(Inode& folder) {
  Directory& directory = *folder.directory;
  std::vector<Listed> listing;
  const Folder& node = folderOf(folder);
  node.list([&](std::string_view name) { listing.push_back({std::string(name), 0}); });
  for (const auto& [name, child] : directory.children) {
    if (child->standing == Standing::scratch && !node.find(name)) listing.push_back({std::string(name), 0});
  }
  if (!directory.listing.empty()) {
    std::unordered_map<std::string_view, std::uint64_t> offsets;
    for (const Listed& old : directory.listing) offsets.emplace(old.name, old.offset);
    for (Listed& entry : listing) {
      if (const auto old = offsets.find(entry.name); old != offsets.end()) entry.offset = old->second;
    }
  }
  giveOffsets(listing, directory.lastOffset);
  if (directory.children.empty()) directory.children.reserve(std::min<std::size_t>(listing.size(), 4096));
  directory.listing = std::move(listing);
  directory.listingCurrent = true;
}

void ShownTree::list(Inode& folder, std::uint64_t offset,
                     const std::function<bool(Inode&, std::uint64_t)>& visit) {
  folderOf(folder);
  Directory& directory = *folder.directory;
  folder.cached = true;
  directory.copyingUntil = {};
  // A listing that is under way is renewed only at its end, which the kernel caches.
  if (!directory.listingCurrent && offset <= 2) renewListing(folder);
  for (bool more = true; more;) {
    for (auto entry = listedAfter(directory, offset); entry != directory.listing.end(); ++entry) {
      offset = entry->offset;
      Inode* child = lookup(folder, entry->name);
      if (child == nullptr) continue;
      child->offset = entry->offset;
      if (!visit(*child, offset)) return;
    }
    more = !directory.listingCurrent;
    if (more) renewListing(folder);
  }
}

void ShownTree::anticipate(Inode& listed) {
  constexpr std::size_t leastWorthIt = 32;
  if (listed.directory->listing.size() >= leastWorthIt && !listed.session->isFolderOfFiles())
    prepareNext(listed, 2000);
}

void ShownTree::anticipateSearch(Inode& read) {
  if (read.session->isFolderOfFiles()) prepareNext(read, 32);
}

void ShownTree::prepareNext(Inode& done, std::size_t most) {
  Inode* parent = done.parent;
  if (parent == nullptr || done.isPortal() || std::exchange(walkedIn_, parent->number) != parent->number)
    return;
  const auto next = listedAfter(*parent->directory, done.offset);
  Inode* folder = next == parent->directory->listing.end() ? nullptr : lookup(*parent, next->name);
  if (folder == nullptr || folder->kind != Kind::folder || folder->directory->listingCurrent) return;
  dropAnticipated();
  renewListing(*folder);
  for (const Listed& entry : folder->directory->listing | std::views::take(most)) {
    Inode* child = lookup(*folder, entry.name);
    if (child == nullptr) continue;
    ++child->lookups;
    anticipated_.push_back(child->number);
    if (child->isPortal() && child->kind == Kind::value) nodeOf(*child).asValue()->size();
  }
}

void ShownTree::dropAnticipated() {
  for (const InodeNumber number : anticipated_) inodes_.forget(number, 1);
  anticipated_.clear();
}

std::vector<Pages> ShownTree::readAhead(Inode& folder, std::uint64_t& offset, std::size_t count) {
  constexpr std::size_t largest = 512 << 10;
  constexpr std::size_t mostBytes = 256 << 10;
  std::vector<Pages> pages;
  const Directory& directory = *folder.directory;
  std::size_t bytes = 0;
  for (auto entry = listedAfter(directory, offset);
       entry != directory.listing.end() && count != 0 && bytes < mostBytes; ++entry, --count) {
    offset = entry->offset;
    const auto known = directory.children.find(entry->name);
    if (known == directory.children.end()) continue;
    Inode& file = *known->second;
    if (file.kind != Kind::value || file.pagesGiven || file.lookups == 0 || !file.cached) continue;
    if (nodeOf(file).asValue()->size() > largest) continue;
    pages.push_back({file.number, read(file, 0, largest)});
    bytes += pages.back().bytes.size();
  }
  return pages;
}

}  // namespace relicfs
