#include "followers.h"

#include <algorithm>

#include "elements.h"
#include "lost_regions.h"
#include "relicfs/store/bytes.h"
#include "relocation.h"

namespace relicfs::xpat {
namespace {

// Whether two texts start and end alike, but for white space.
bool haveSameEnds(std::string_view a, std::string_view b) {
  if (a == b) return true;
  const auto startAlike = [](auto first, const auto& firstEnd, auto second, const auto& secondEnd) {
    const auto isSolid = [](char c) { return whiteSpace.find(c) == std::string_view::npos; };
    for (std::size_t count = 0; count < 64; ++count, ++first, ++second) {
      first = std::find_if(first, firstEnd, isSolid);
      second = std::find_if(second, secondEnd, isSolid);
      if (first == firstEnd || second == secondEnd) return first == firstEnd && second == secondEnd;
      if (*first != *second) return false;
    }
    return true;
  };
  return startAlike(a.begin(), a.end(), b.begin(), b.end()) &&
         startAlike(a.rbegin(), a.rend(), b.rbegin(), b.rend());
}

// Whether most of the old text's words are in the new one too, as far as their hashes tell.
bool keepsMostWords(const Stretch& stretch) {
  std::vector<std::uint32_t> counts(std::min<std::size_t>(stretch.after.size(), 1 << 20) + 1);
  const auto forEachWord = [&](std::string_view text, const auto& visit) {
    const auto inWord = [](unsigned char byte) { return isWordPart(byte); };
    for (auto start = text.begin(); (start = std::find_if(start, text.end(), inWord)) != text.end();) {
      const auto end = std::find_if_not(start, text.end(), inWord);
      visit(counts[fingerprintOf({start, end}) % counts.size()]);
      start = end;
    }
  };
  forEachWord(stretch.after, [](std::uint32_t& count) { ++count; });
  std::ptrdiff_t balance = 0;
  forEachWord(stretch.before, [&](std::uint32_t& count) {
    balance += count != 0 ? 1 : -1;
    if (count != 0) --count;
  });
  return balance >= 0;
}

class Planner {
 public:
  Planner(const Database& database, const Stretch& stretch, std::optional<Span> edited)
      : database_(database), stretch_(stretch), edited_(edited) {}

  EditPlan run() {
    const Placer placer(gatherFollowers());
    Relocation chosen(stretch_, alignByLines(stretch_, placer), edited_);
    follow(chosen);
    // Words that have crossed from line to line seem deleted here and inserted there.
    if (const std::size_t harmed = countHarmed(); harmed != 0 && keepsMostWords(stretch_)) {
      Relocation byWords(stretch_, alignByWords(stretch_, placer), edited_);
      follow(byWords);
      if (2 * countHarmed() < harmed) {
        chosen = std::move(byWords);
      } else {
        follow(chosen);
      }
    }
    fitToElements(database_, stretch_, chosen, plan_.followers);
    plan_.replacements = chosen.replacements();
    plan_.reorders = chosen.hasMoves();
    for (Follower& one : plan_.followers)
      one.touched = chosen.touches(one.before) && !isOnlyMoved(chosen, one);
    findLostRegions(database_, stretch_, chosen, plan_);
    return std::move(plan_);
  }

 private:
  // Returns the regions that a change could fall inside or outside of.
  std::vector<Span> gatherFollowers() {
    std::vector<Span> cuttable;
    for (SetIndex set = 0; set < database_.sets.size(); ++set) {
      const MembersPtr& members = database_.sets[set].members;
      if (!members) continue;
      members->spans.forEachNear(
          stretch_.origin, stretch_.origin + stretch_.before.size(), [&](Slot slot, Span span) {
            plan_.followers.push_back(
                {.set = set, .slot = slot, .before = span, .life = members->spans.life(slot)});
            if (isSeen(database_, plan_.followers.back()) && !(edited_ && enclosesEdit(span, *edited_)))
              cuttable.push_back(span);
          });
    }
    return cuttable;
  }

  // Whether two regions that were apart have come to overlap.
  static bool haveTangled(std::span<const Follower> followers) {
    std::vector<const Follower*> order;
    for (const Follower& one : followers) {
      if (!one.deleted && one.life == Life::live && one.after.isProper()) order.push_back(&one);
    }
    std::ranges::sort(order, {}, &Follower::after);
    return std::ranges::adjacent_find(order, [](const Follower* a, const Follower* b) {
             return b->after.start < a->after.end &&
                    (a->before.end <= b->before.start || b->before.end <= a->before.start);
           }) != order.end();
  }

  void follow(const Relocation& relocation) {
    for (auto first = plan_.followers.begin(), end = first; first != plan_.followers.end(); first = end) {
      const SetIndex set = first->set;
      end = std::find_if(first, plan_.followers.end(), [&](const Follower& one) { return one.set != set; });
      for (const auto parted : {Relocation::Parted::followsTags, Relocation::Parted::keepsTogether}) {
        for (Follower& one : std::span(first, end)) {
          const auto moved = database_.holdsMatches(set) ? relocation.followMatch(one.before)
                                                         : relocation.follow(one.before, parted);
          one.after = moved.value_or(one.before);
          one.deleted = !moved;
        }
        if (!relocation.hasMoves() || !haveTangled({first, end})) break;
      }
    }
  }

  // The part of a span that is in one of the two texts.
  std::string_view within(std::string_view text, Span span) const {
    const std::size_t start = std::max<std::size_t>(span.start, stretch_.origin);
    return span.end > start ? clip(text, start - stretch_.origin, span.end - start) : std::string_view();
  }

  bool isOnlyMoved(const Relocation& relocation, const Follower& one) const {
    return relocation.hasMoves() && one.before.isProper() && !one.deleted &&
           within(stretch_.before, one.before) == within(stretch_.after, one.after);
  }

  // The regions that go, or that no longer start and end as they did.
  std::size_t countHarmed() const {
    return static_cast<std::size_t>(std::ranges::count_if(plan_.followers, [&](const Follower& one) {
      if (!isSeen(database_, one) || (edited_ && enclosesEdit(one.before, *edited_))) return false;
      return one.deleted ||
             !haveSameEnds(within(stretch_.before, one.before), within(stretch_.after, one.after));
    }));
  }

  const Database& database_;
  const Stretch& stretch_;
  std::optional<Span> edited_;
  EditPlan plan_;
};

}  // namespace

EditPlan planEdit(const Database& database, const Stretch& stretch, std::optional<Span> edited) {
  return Planner(database, stretch, edited).run();
}

}  // namespace relicfs::xpat
