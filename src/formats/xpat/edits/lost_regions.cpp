#include "lost_regions.h"

#include <algorithm>
#include <ranges>
#include <set>

#include "search.h"

namespace relicfs::xpat {
namespace {

// The places that regions have in the new text. A region comes back only where its set has none.
class Occupancy {
 public:
  explicit Occupancy(const std::vector<Follower>& followers) : followers_(followers) {}

  // `own` is a place that does not count.
  bool isFree(SetIndex set, Span place, std::optional<Span> own = {}) {
    const std::vector<Span>& spans = spansOf(set);
    auto other = std::ranges::lower_bound(spans, place.start, {}, &Span::start);
    if (other != spans.begin()) --other;
    for (; other != spans.end() && other->start < std::max(place.end, place.start + 1); ++other) {
      if (*other == place || (other->end > place.start && *other != own)) return false;
    }
    return !claimed_.contains({set, place.start});
  }
  void claim(SetIndex set, Span place) { claimed_.emplace(set, place.start); }

 private:
  const std::vector<Span>& spansOf(SetIndex set) {
    const auto [spans, isNew] = spans_.try_emplace(set);
    if (!isNew) return spans->second;
    for (const Follower& one : std::ranges::equal_range(followers_, set, {}, &Follower::set)) {
      if (!one.deleted && one.life == Life::live) spans->second.push_back(one.after);
    }
    std::ranges::sort(spans->second);
    return spans->second;
  }

  const std::vector<Follower>& followers_;
  std::map<SetIndex, std::vector<Span>> spans_;
  std::set<std::pair<SetIndex, std::uint32_t>> claimed_;
};

class RegionFinder {
 public:
  RegionFinder(const Database& database, const Stretch& stretch, const Relocation& relocation, EditPlan& plan)
      : database_(database),
        stretch_(stretch),
        relocation_(relocation),
        plan_(plan),
        fresh_(relocation.fresh()),
        occupancy_(plan.followers) {}

  void run() {
    findMoved();
    noteCuttings();
    findPasted();
  }

 private:
  // A match has only its first byte.
  Span extentOf(const Follower& one) const {
    return database_.holdsMatches(one.set) ? Span{one.before.start, one.before.start + 1} : one.before;
  }
  bool isInStretch(Span span) const {
    return span.isProper() &&
           spanOf(stretch_.origin, stretch_.origin + stretch_.before.size()).contains(span);
  }
  std::string_view oldText(Span span) const {
    return stretch_.before.substr(span.start - stretch_.origin, span.end - span.start);
  }

  // A diff knows no moves within a line. It may leave such a region a few bytes that match by chance.
  void findMoved() {
    std::vector<Follower*> lost;
    std::vector<Wanted> wanted;
    for (Follower& one : plan_.followers) {
      if (!isSeen(database_, one) || !isInStretch(one.before) || trim(oldText(one.before)).empty()) continue;
      if (!one.deleted && 2 * (one.after.end - one.after.start) >= one.before.end - one.before.start)
        continue;
      lost.push_back(&one);
      wanted.push_back({oldText(one.before), one.set});
    }
    searchFreshText(stretch_, fresh_, wanted, [&](std::size_t index, Span place) {
      Follower& one = *lost[index];
      if (!occupancy_.isFree(one.set, place, one.deleted ? std::nullopt : std::optional(one.after)))
        return false;
      occupancy_.claim(one.set, place);
      one.after = place;
      one.deleted = false;
      return plan_.reorders = true;
    });
  }

  // As much of the lines around a region as was deleted with it. A word alone would be found too often.
  Span passageAround(Span region) const {
    const std::uint32_t first = relocation_.lossAt(region.start).start;
    const std::uint32_t last = relocation_.lossAt(std::max(region.start + 1, region.end) - 1).end;
    Span passage = region;
    const auto byteAt = [&](std::uint32_t at) { return stretch_.before[at - stretch_.origin]; };
    while (passage.start > first && byteAt(passage.start - 1) != '\n') --passage.start;
    while (passage.end < last && (passage.isEmpty() || byteAt(passage.end - 1) != '\n') &&
           byteAt(passage.end) != '\n')
      ++passage.end;
    const auto isSpace = [&](std::uint32_t at) {
      return whiteSpace.find(byteAt(at)) != std::string_view::npos;
    };
    while (passage.start < region.start && isSpace(passage.start)) ++passage.start;
    while (passage.end > region.end && isSpace(passage.end - 1)) --passage.end;
    return passage;
  }

  void noteCuttings() {
    std::vector<const Follower*> deleted;
    for (const Follower& one : plan_.followers) {
      if (one.deleted && isSeen(database_, one) && isInStretch(extentOf(one))) deleted.push_back(&one);
    }
    std::ranges::stable_sort(deleted, {}, [](const Follower* one) { return one->before.start; });
    Span passage;
    for (const Follower* one : deleted) {
      const Span extent = extentOf(*one);
      if (plan_.cuttings.empty() || extent.start >= passage.end) {
        passage = passageAround(extent);
        plan_.cuttings.push_back({std::string(oldText(passage))});
      } else if (extent.end > passage.end) {
        const std::uint32_t end = passageAround({passage.end, extent.end}).end;
        plan_.cuttings.back().text += oldText({std::exchange(passage.end, end), end});
      }
      plan_.cuttings.back().regions.push_back(
          {one->set, database_.sets[one->set].members->numbering, one->slot, extent.start - passage.start,
           database_.holdsMatches(one->set) ? 0 : extent.end - extent.start});
    }
  }

  bool isStillGone(const Cutting::Region& region) const {
    const Set& set = database_.sets[region.set];
    return set.present &&
           (set.members->numbering != region.numbering || set.members->spans.life(region.slot) == Life::gone);
  }

  // False if none of its regions is wanted there.
  bool paste(const Cutting& cutting, Span place) {
    std::vector<std::pair<const Cutting::Region*, Span>> coming;
    for (const Cutting::Region& region : cutting.regions) {
      const std::uint32_t start = place.start + region.offset;
      const Span span{start, database_.holdsMatches(region.set) ? 0 : start + region.length};
      if (isStillGone(region) && !back_.contains({region.set, region.numbering, region.slot}) &&
          occupancy_.isFree(region.set, span))
        coming.emplace_back(&region, span);
    }
    for (const auto& [region, span] : coming) {
      occupancy_.claim(region->set, span);
      back_.insert({region->set, region->numbering, region->slot});
      const Members& members = *database_.sets[region->set].members;
      if (members.numbering != region->numbering || members.find(members.nameOf(region->slot))) {
        plan_.additions[region->set].push_back(span);
      } else {
        comers_.push_back(
            {region->set, region->slot, members.spans.at(region->slot), span, Life::gone, true});
      }
      plan_.reorders = true;
    }
    return !coming.empty();
  }

  void findPasted() {
    if (fresh_.empty()) return;
    std::vector<const Cutting*> cuttings;
    std::vector<Wanted> wanted;
    for (const auto& save : std::views::reverse(database_.cuttings.entries())) {
      for (const Cutting& cutting : save.note) {
        if (std::ranges::none_of(cutting.regions, [&](const auto& region) { return isStillGone(region); }))
          continue;
        cuttings.push_back(&cutting);
        wanted.push_back({cutting.text});
      }
    }
    searchFreshText(stretch_, fresh_, wanted,
                    [&](std::size_t index, Span place) { return paste(*cuttings[index], place); });
    plan_.followers.insert(plan_.followers.end(), comers_.begin(), comers_.end());
  }

  const Database& database_;
  const Stretch& stretch_;
  const Relocation& relocation_;
  EditPlan& plan_;
  const std::vector<Span> fresh_;
  Occupancy occupancy_;
  std::set<RegionKey> back_;
  std::vector<Follower> comers_;
};

}  // namespace

void findLostRegions(const Database& database, const Stretch& stretch, const Relocation& relocation,
                     EditPlan& plan) {
  RegionFinder(database, stretch, relocation, plan).run();
}

}  // namespace relicfs::xpat
