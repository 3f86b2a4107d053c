#include "read_ahead.h"

#include "listings.h"
#include "shown_tree.h"

namespace relicfs {

void ReadAhead::afterListing(Inode listed) {
  constexpr std::size_t leastWorthIt = 32;
  if (listed.children(leastWorthIt).size() == leastWorthIt && !tree_.documentOf(listed).isFolderOfFiles())
    prepareNext(listed, 2000);
}

void ReadAhead::prepareNext(Inode done, std::size_t most) {
  const Inode parent = done.parent();
  if (!parent || done.isTop() || std::exchange(walkedIn_, parent.number()) != parent.number()) return;
  const Inode next = done.younger();
  if (!next || next.kind() != Kind::folder || !next.isEntry() || next.wasListed()) return;
  drop();
  listings_.list(next, 0, [&](Inode child, std::uint64_t /*offset*/) {
    inodes_.hold(child);
    held_.push_back(child.number());
    if (child.isTop() && child.kind() == Kind::value) tree_.nodeOf(child).node->asValue()->size();
    return held_.size() < most;
  });
}

void ReadAhead::drop() {
  for (const InodeNumber number : held_) inodes_.forget(number, 1);
  held_.clear();
}

std::vector<Pages> ReadAhead::pagesAfter(Inode& last) {
  constexpr std::size_t mostFiles = 32;
  constexpr std::size_t largest = 512 << 10;
  constexpr std::size_t mostBytes = 256 << 10;
  std::vector<Pages> pages;
  if (!last.younger()) {
    const Inode folder = std::exchange(last, {}).parent();
    if (folder && tree_.documentOf(folder).isFolderOfFiles()) prepareNext(folder, mostFiles);
    return pages;
  }
  for (std::size_t count = 0, bytes = 0; last.younger() && count < mostFiles && bytes < mostBytes; ++count) {
    last = last.younger();
    if (last.kind() != Kind::value || last.hasPages() || !last.isKnown() || !last.isCached()) continue;
    if (tree_.nodeOf(last).node->asValue()->size() > largest) continue;
    pages.push_back({last.number(), tree_.read(last, 0, largest)});
    bytes += pages.back().bytes.size();
  }
  return pages;
}

}  // namespace relicfs
