#include "transaction.h"

#include <algorithm>
#include <ranges>
#include <set>

#include "../nodes/node_ids.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"
#include "rules.h"
#include "sharing.h"

namespace relicfs::aqua {
namespace {

// Reports the links whose way changes with a thing's home: those to it, below it, and to what is below it.
void reportLinks(const Model& model, Ref thing, Changes& changes) {
  const auto reportUses = [&](Ref used) {
    for (const Entry& use : model.usesOf(used)) changes.add(nodeId(Role::link, use.place));
  };
  reportUses(thing);
  forEachTangle(model, thing, [&](const Entry& entry) {
    if (entry.isLink) return changes.add(nodeId(Role::link, entry.place));
    reportUses(entry.thing);
  });
}

bool hasGetter(const Slots& slots, const Entry& setter) {
  return std::ranges::any_of(slots.sharing(setter.item), [](const Entry& slot) { return !slot.isHidden; });
}

}  // namespace

Transaction::~Transaction() {
  for (const Step& step : std::views::reverse(steps_)) {
    if (step.attached) {
      model_.detach(step.entryIn(model_));
    } else {
      model_.attach(*step.entry);
    }
  }
  if (converted_) model_.setContent(converted_->first, std::move(converted_->second));
}

void Transaction::attach(const Entry& entry) {
  if (entry.key) requireSavableSlot(model_, entry.owner, *entry.key, entry.action);
  if (!model_.attach(entry)) throw Refused("the name {} is taken", excerpt(entry.name));
  steps_.push_back(
      {entry.place, true, undoing_ == Undoing::trusted ? nullptr : std::make_shared<Entry>(entry)});
}

void Transaction::detach(const Entry& entry) {
  if (model_.entryAt(entry.place) != entry) throw Refused("{} has changed", excerpt(entry.name));
  model_.detach(entry);
  steps_.push_back({entry.place, false, std::make_shared<Entry>(entry)});
}

void Transaction::replace(const Entry& old, const Entry& next) {
  detach(old);
  attach(next);
}

void Transaction::convert(Ref thing, OwnedContent content) {
  converted_.emplace(thing, OwnedContent::of(model_.content(thing)));
  model_.setContent(thing, std::move(content));
}

Undo Transaction::commit(Changes& changes) {
  std::vector<Step> steps = std::exchange(steps_, {});
  if (converted_) changes.add(nodeId(Role::value, converted_->first));
  converted_.reset();
  if (steps.empty()) return {};
  reportViews(changes);
  std::set<Ref> owners;
  std::set<Ref> rehomed;
  for (const Step& step : steps) {
    const Entry entry = step.entryIn(model_);
    owners.insert(entry.owner);
    if (!step.attached || model_.entryAt(entry.place) != entry) continue;
    if (entry.isLink) model_.coverLink(entry);
    if (entry.isLink) changes.add(nodeId(Role::link, entry.place));
    if (entry.isHome()) model_.cover(entry);
    if (entry.isHome()) rehomed.insert(entry.thing);
  }
  // An entry that is back under its name, with another action perhaps, moves no link.
  for (const auto& [place, attached, entry] : steps) {
    const auto now = attached || !entry->isHome() ? std::nullopt : model_.home(entry->thing);
    if (now && now->owner == entry->owner && now->name == entry->name) rehomed.erase(entry->thing);
  }
  for (const Ref owner : owners) {
    changes.add(nodeId(Role::folder, owner));
    changes.add(nodeId(Role::actions, owner));
  }
  for (const Ref thing : rehomed) reportLinks(model_, thing, changes);
  return [&model = model_, steps = std::move(steps), undoing = undoing_](Changes& undone) {
    return undo(model, steps, undoing, undone);
  };
}

bool Transaction::undo(Model& model, const std::vector<Step>& steps, Undoing undoing, Changes& changes) {
  try {
    Transaction back(model);
    for (const Step& step : std::views::reverse(steps)) {
      if (step.attached) {
        back.detach(step.entryIn(model));
      } else {
        back.attach(*step.entry);
      }
    }
    if (undoing == Undoing::checked) back.checkRestored();
    back.commit(changes);
    return true;
  } catch (const Refused&) {
    return false;
  }
}

// Other edits may have come between the steps and their undoing.
void Transaction::checkRestored() {
  for (const Step& step : std::vector(steps_)) {
    const Entry& entry = *step.entry;
    if (!step.attached || model_.entryAt(entry.place) != entry) continue;
    if (!model_.isInTree(entry.owner)) throw Refused("its folder is gone");
    if (entry.isHidden && !hasGetter(*model_.slots(entry.owner), entry)) throw Refused("its getter is gone");
    requireRoom(model_, entry.owner);
    if (entry.isHome()) requireHeadroom(model_, entry.owner, model_.extentOf(entry.thing).height);
    if (entry.isHidden) continue;
    mendLinks(*this, entry);
    requireNoCycle(model_, entry.owner, entry.thing);
  }
}

}  // namespace relicfs::aqua
