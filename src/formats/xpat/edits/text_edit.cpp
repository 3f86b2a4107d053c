#include "text_edit.h"

#include <algorithm>

#include "../bounds.h"
#include "../indexes.h"
#include "../structure.h"
#include "alignment.h"
#include "region_edit.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/error.h"
#include "revision.h"

namespace relicfs::xpat {
namespace {

// A region in or at the edited stretch, and what becomes of it.
struct Follower {
  SetIndex set = 0;
  Slot slot = 0;
  Span before;
  Span after;
  Life life = Life::live;
  bool touched = false;
  bool deleted = false;
};

// An edit that is worked out, and can be made and taken back.
class TextEdit {
 public:
  TextEdit(Database& database, std::optional<Span> region, std::size_t start, std::string_view before,
           std::string_view after)
      : database_(database),
        start_(start),
        end_(start_ + before.size()),
        growth_(std::ssize(after) - std::ssize(before)) {
    requireRoom();
    const std::vector<Span> cuttable = gatherFollowers(region);
    const Revision revision(before, after, alignTexts(before, after, cuttable, start), start, region);
    replacements_ = revision.replacements();
    for (Follower& one : followers_) {
      const auto moved =
          database_.holdsMatches(one.set) ? revision.followMatch(one.before) : revision.follow(one.before);
      one.after = moved.value_or(one.before);
      one.deleted = !moved;
      one.touched = revision.touches(one.before);
    }
    keepsNesting_ = nesting(&Follower::before) == nesting(&Follower::after);
  }

  void make(Changes& changes) {
    replace(end_, growth_, changes);
    version_ = std::exchange(database_.textVersion, database_.freshNumber());
    for (const Follower& one : followers_) {
      Members& members = *database_.sets[one.set].members;
      members.spans.set(one.slot, one.after);
      if (one.deleted) members.takeOut(one.slot, Life::gone);
    }
    reportDeleted(changes);
    remarkOnLosses();
    database_.remarkOnce(rebuildAdvice(database_));
  }

  void takeBack(Changes& changes) {
    replace(end_ + growth_, -growth_, changes);
    database_.textVersion = version_;
    for (const Follower& one : followers_) {
      Members& members = *database_.sets[one.set].members;
      members.spans.set(one.slot, one.before);
      if (one.deleted && one.life == Life::live) members.putBack(one.slot);
      members.spans.setLife(one.slot, one.life);
    }
    reportDeleted(changes);
    for (const auto& [set, count] : losses())
      database_.remark(fmt::format("regions/{}: that edit was taken back, and its regions with it: {}",
                                   database_.sets[set].folderName, count.first));
  }

 private:
  void requireRoom() const {
    if (growth_ <= 0) return;
    std::uint64_t reach = database_.text->size();
    for (const Set& set : database_.sets)
      reach = std::max(reach, set.members ? set.members->spans.reach() : 0);
    if (reach + growth_ > bounds::textSize)
      throw Refused("the text or a pointer would pass {} bytes, the limit of XPAT's pointers",
                    bounds::textSize);
  }

  // Returns the regions that a change could fall inside or outside of.
  std::vector<Span> gatherFollowers(std::optional<Span> region) {
    std::vector<Span> cuttable;
    for (SetIndex set = 0; set < database_.sets.size(); ++set) {
      const MembersPtr& members = database_.sets[set].members;
      if (!members) continue;
      members->spans.forEachNear(start_, end_, [&](Slot slot, Span span) {
        followers_.push_back({.set = set, .slot = slot, .before = span, .life = members->spans.life(slot)});
        if (isSeen(followers_.back()) && !(region && enclosesEdit(span, *region))) cuttable.push_back(span);
      });
    }
    return cuttable;
  }

  bool isSeen(const Follower& one) const { return one.life == Life::live && database_.sets[one.set].present; }

  // The followers that stay, in the order of `structure/`, each with its depth among them.
  std::vector<std::pair<const Follower*, std::size_t>> nesting(Span Follower::* state) const {
    std::vector<std::pair<const Follower*, std::size_t>> order;
    for (const Follower& one : followers_) {
      if (!one.deleted && (one.*state).isProper() && database_.sets[one.set].present)
        order.emplace_back(&one, 0);
    }
    std::ranges::sort(order, [&](const auto& first, const auto& second) {
      const Follower& a = *first.first;
      const Follower& b = *second.first;
      if (a.*state != b.*state) return walksBefore(a.*state, b.*state);
      return std::tie(database_.sets[a.set].folderName, a.slot) <
             std::tie(database_.sets[b.set].folderName, b.slot);
    });
    std::vector<Span> open;
    for (auto& [one, depth] : order) {
      while (!open.empty() && !nestsIn(one->*state, open.back())) open.pop_back();
      depth = open.size();
      open.push_back(one->*state);
    }
    return order;
  }

  // Changes the text, moves what lies after `end`, and reports all of it; the followers are left to the
  // caller.
  void replace(std::uint64_t end, std::int64_t growth, Changes& changes) {
    replacements_ = database_.text->replace(replacements_);
    changes.add(nodeId(Role::text));
    changes.add(nodeId(Role::textView));
    changes.add(nodeId(Role::page));
    std::vector<bool> moved(database_.sets.size());
    for (const Follower& one : followers_) {
      moved[one.set] = moved[one.set] || one.before != one.after;
      if ((one.touched || one.deleted) && isSeen(one)) changes.add(database_.regionId(one.set, one.slot));
    }

    for (SetIndex set = 0; set < database_.sets.size(); ++set) {
      const MembersPtr& members = database_.sets[set].members;
      if (members && (members->spans.shiftAfter(end, growth) || moved[set]))
        database_.reportRanges(set, changes);
    }
    if (!keepsNesting_) database_.restructure(changes);
  }

  // Reports the regions that went or came back. A removed one counts too, since it may be put back later.
  void reportDeleted(Changes& changes) const {
    for (const Follower& one : followers_) {
      if (one.deleted) database_.reportPresence(one.set, one.slot, changes);
    }
  }

  // For each set, how many regions go with their text, and the first of them.
  std::map<SetIndex, std::pair<std::size_t, Slot>> losses() const {
    std::map<SetIndex, std::pair<std::size_t, Slot>> bySet;
    for (const Follower& one : followers_) {
      if (one.deleted && isSeen(one)) ++bySet.try_emplace(one.set, 0, one.slot).first->second.first;
    }
    return bySet;
  }

  void remarkOnLosses() {
    for (const auto& [index, loss] : losses()) {
      const Set& set = database_.sets[index];
      if (database_.holdsMatches(index)) {
        database_.remark(
            fmt::format("regions/{}: matches removed with their text: {}", set.folderName, loss.first));
        continue;
      }
      database_.remark(
          fmt::format("removed the region regions/{}/{}{}, whose text was wholly deleted", set.folderName,
                      set.members->nameOf(loss.second),
                      loss.first == 1 ? "" : fmt::format(" and {} more of its set", loss.first - 1)));
    }
  }

  Database& database_;
  // The stretch of the old text that was saved.
  std::uint64_t start_;
  std::uint64_t end_;
  std::int64_t growth_;
  // What turns the text into its other state.
  std::vector<Replacement> replacements_;
  std::vector<Follower> followers_;
  bool keepsNesting_ = false;
  std::uint64_t version_ = 0;
};

Undo editStretch(Database& database, std::optional<Span> region, std::size_t start, std::string_view before,
                 std::string_view after, Changes& changes) {
  if (before == after) return {};
  const auto edit = std::make_shared<TextEdit>(database, region, start, before, after);
  edit->make(changes);
  const Undo undo = database.record([edit](Changes& undone) { edit->takeBack(undone); });
  return [undo, later = finishRestoring(database, changes)](Changes& undone) {
    // If the last of them can be taken back, so can all.
    return std::all_of(later.rbegin(), later.rend(), [&](const Undo& step) { return step(undone); }) &&
           undo(undone);
  };
}

}  // namespace

Undo editRegionText(Database& database, Span region, std::string_view before, std::string_view after,
                    Changes& changes) {
  return editStretch(database, region, region.start, before, after, changes);
}

Undo editWholeText(Database& database, std::string_view after, Changes& changes) {
  constexpr std::size_t block = 16 << 10;
  const Text& text = *database.text;
  const std::size_t size = inMemory(text.size());
  const auto isKept = [&](std::size_t from, std::size_t to) {
    return text.read(from, from + block) == after.substr(to, block);
  };
  std::size_t head = 0;
  std::size_t tail = 0;
  const auto hasRoom = [&] { return head + tail + block <= std::min(size, after.size()); };
  while (hasRoom() && isKept(head, head)) head += block;
  while (hasRoom() && isKept(size - tail - block, after.size() - tail - block)) tail += block;
  // The regions far from every change only move. The margin leaves room to choose where a change is made.
  constexpr std::size_t margin = 64 << 10;
  head -= std::min(head, margin);
  tail -= std::min(tail, margin);
  return editStretch(database, std::nullopt, head, text.read(head, size - tail),
                     after.substr(head, after.size() - head - tail), changes);
}

}  // namespace relicfs::xpat
