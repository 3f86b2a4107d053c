#include "text_edit.h"

#include <algorithm>

#include "../bounds.h"
#include "../indexes.h"
#include "../structure.h"
#include "followers.h"
#include "region_edit.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/error.h"

namespace relicfs::xpat {
namespace {

// An edit that is worked out, and can be made and taken back.
class TextEdit {
 public:
  TextEdit(Database& database, const Stretch& stretch, EditPlan& plan)
      : database_(database),
        end_(stretch.origin + stretch.before.size()),
        growth_(std::ssize(stretch.after) - std::ssize(stretch.before)),
        replacements_(std::move(plan.replacements)),
        followers_(std::move(plan.followers)),
        keepsNesting_(!plan.reorders && nesting(&Follower::before) == nesting(&Follower::after)) {}

  void make(Changes& changes) {
    replace(end_, growth_, changes);
    version_ = std::exchange(database_.textVersion, database_.freshNumber());
    for (const Follower& one : followers_) {
      Members& members = *database_.sets[one.set].members;
      members.spans.set(one.slot, one.after);
      if (one.deleted) members.takeOut(one.slot, Life::gone);
      if (one.comesBack()) members.putBack(one.slot);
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
      if (one.comesBack()) members.takeOut(one.slot, Life::gone);
      members.spans.setLife(one.slot, one.life);
    }
    reportDeleted(changes);
    for (const auto& [set, count] : losses())
      database_.remark(fmt::format("regions/{}: that edit was taken back, and its regions with it: {}",
                                   database_.sets[set].folderName, count.first));
  }

 private:
  bool isSeen(const Follower& one) const { return xpat::isSeen(database_, one); }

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
      if (one.comesBack() || ((one.touched || one.deleted) && isSeen(one)))
        changes.add(database_.regionId(one.set, one.slot));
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
      if (one.deleted || one.comesBack()) database_.reportPresence(one.set, one.slot, changes);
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
  // Where the stretch that was saved ends in the old text.
  std::uint64_t end_;
  std::int64_t growth_;
  // What turns the text into its other state.
  std::vector<Replacement> replacements_;
  std::vector<Follower> followers_;
  bool keepsNesting_;
  std::uint64_t version_ = 0;
};

void requireRoom(const Database& database, const Stretch& stretch) {
  if (stretch.after.size() <= stretch.before.size()) return;
  std::uint64_t reach = database.text->size();
  for (const Set& set : database.sets) reach = std::max(reach, set.members ? set.members->spans.reach() : 0);
  if (reach + stretch.after.size() - stretch.before.size() > bounds::textSize)
    throw Refused("the text or a pointer would pass {} bytes, the limit of XPAT's pointers",
                  bounds::textSize);
}

bool ascend(const std::vector<Span>& spans) { return std::ranges::is_sorted(spans, {}, &Span::start); }

// The sets that are in the order of the text, as XPAT needs them to be.
std::vector<bool> orderedSets(const Database& database) {
  std::vector<bool> ordered;
  ordered.reserve(database.sets.size());
  for (const Set& set : database.sets) ordered.push_back(set.members && ascend(set.members->inOrder()));
  return ordered;
}

// Sorts those sets again where regions have changed places, and adds the regions that have come back.
void reorder(Database& database, const std::vector<bool>& ordered, EditPlan& plan, std::vector<Undo>& undos,
             Changes& changes) {
  for (SetIndex set = 0; set < ordered.size(); ++set) {
    if (!ordered[set] && !plan.additions.contains(set)) continue;
    std::vector<Span> spans = database.sets[set].members->inOrder();
    if (!plan.additions.contains(set) && ascend(spans)) continue;
    std::ranges::copy(plan.additions[set], std::back_inserter(spans));
    if (ordered[set]) std::ranges::stable_sort(spans, {}, &Span::start);
    const bool restored = database.sets[set].members->restored;
    undos.push_back(setRanges(database, set, std::move(spans), changes));
    database.sets[set].members->restored |= restored;
    if (database.sets[set].present && !database.holdsMatches(set)) {
      database.remark(
          fmt::format("regions/{}: its regions have moved with their text, and are numbered afresh",
                      database.sets[set].folderName));
    }
  }
}

void rememberCuttings(Database& database, std::vector<Cutting> cuttings) {
  std::size_t bytes = 0;
  for (const Cutting& cutting : cuttings)
    bytes += sizeof cutting + cutting.text.size() + cutting.regions.size() * sizeof(Cutting::Region);
  database.cuttings.add(std::move(cuttings), bytes);
}

Undo editStretch(Database& database, std::optional<Span> region, const Stretch& stretch, Changes& changes) {
  if (stretch.before == stretch.after) return {};
  requireRoom(database, stretch);
  EditPlan plan = planEdit(database, stretch, region);
  const std::vector<bool> ordered = plan.reorders ? orderedSets(database) : std::vector<bool>();
  const auto edit = std::make_shared<TextEdit>(database, stretch, plan);
  edit->make(changes);
  rememberCuttings(database, std::move(plan.cuttings));
  const Undo undo =
      alsoForgetting(database.cuttings, database.record([edit](Changes& undone) { edit->takeBack(undone); }));
  std::vector<Undo> later;
  reorder(database, ordered, plan, later, changes);
  std::ranges::move(finishRestoring(database, changes), std::back_inserter(later));
  return [undo, later](Changes& undone) {
    // If the last of them can be taken back, so can all.
    return std::all_of(later.rbegin(), later.rend(), [&](const Undo& step) { return step(undone); }) &&
           undo(undone);
  };
}

}  // namespace

Undo editRegionText(Database& database, Span region, std::string_view before, std::string_view after,
                    Changes& changes) {
  return editStretch(database, region, {before, after, region.start}, changes);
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
  const std::string before = text.read(head, size - tail);
  return editStretch(database, std::nullopt, {before, after.substr(head, after.size() - head - tail), head},
                     changes);
}

}  // namespace relicfs::xpat
