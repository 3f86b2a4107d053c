#include "text_edit.h"

#include <algorithm>
#include <map>

#include "../edits/actions.h"
#include "../edits/edits.h"
#include "../edits/rules.h"
#include "../nodes/nodes.h"
#include "plan.h"
#include "rendering.h"

#include "relicfs/store/bytes.h"

namespace relicfs::aqua {
namespace {

using Contents = std::vector<std::pair<Ref, OwnedContent>>;

// Gives the things these contents, and leaves their old ones in the list.
void exchangeContents(Model& model, Contents& contents, Changes& changes) {
  for (auto& [thing, content] : contents) {
    OwnedContent old = OwnedContent::of(model.content(thing));
    changeContent(model, thing, std::exchange(content, std::move(old)), changes);
  }
}

// Carries out what a plan says of entries, once the things have their new contents.
class Rearrangement {
 public:
  Rearrangement(Model& model, const NotatedLines& lines, Plan& plan)
      : model_(model), lines_(lines), plan_(plan), edit_(model, Undoing::trusted) {}

  Undo run(Changes& changes) {
    forEach([&](Wanted& wanted) { followLink(wanted); });
    forEach([&](Wanted& wanted) { followGetter(wanted); });
    for (const Entry& entry : plan_.leaving) edit_.detach(entry);
    forEach([&](Wanted& wanted) {
      if (wanted.isAsBefore()) return;
      changed_.push_back(&wanted);
      if (wanted.old) edit_.detach(*wanted.old);
    });
    attachAll();
    check();
    for (const Wanted* wanted : changed_) {
      if (wanted->next.key && (!wanted->old || wanted->old->key != wanted->next.key))
        remarkOnKey(model_, wanted->next.owner, *wanted->next.key);
    }
    return edit_.commit(changes);
  }

 private:
  template <typename Step>
  void forEach(const Step& step) {
    for (Wanted& wanted : plan_.entries) lines_.at(wanted.line, [&] { step(wanted); });
  }

  template <typename Step>
  void forEachChanged(const Step& step) {
    for (Wanted* wanted : changed_) lines_.at(wanted->line, [&] { step(*wanted); });
  }

  // A link keeps its data item while it leads to the same thing, and can in the same way.
  void followLink(Wanted& wanted) const {
    Entry& link = wanted.next;
    if (!link.isLink || link.item == none) return;
    const bool sharesItem = wanted.target != nullptr && wanted.target->next.item == link.item;
    if (link.thing != wanted.old->thing ||
        (!sharesItem && !model_.canRefer(model_.streamOf(link.owner), link.thing)))
      link.item = none;
  }

  static void followGetter(Wanted& wanted) {
    if (!wanted.next.isHidden) return;
    wanted.next.thing = wanted.target->next.thing;
    wanted.next.item = wanted.target->next.item;
  }

  // The text tells apart what the tree's names may not: long keys that start alike, and cells in one
  // position.
  void attach(Entry& entry) {
    const std::string stem(entry.stem());
    const std::string suffix = entry.name.substr(stem.size());
    NumberedStem numbered = entry.key ? splitUse(stem) : NumberedStem();
    while (model_.find(entry.owner, entry.name) ||
           (entry.key && model_.slots(entry.owner)->withStem(entry.stem()) != nullptr)) {
      ++numbered.use;
      entry.name = (entry.key ? joinUse(numbered) : fmt::format("{}-{}", stem, numbered.use)) + suffix;
    }
    edit_.attach(entry);
  }

  // The search for cycles goes by the model's extents, so those are widened on the way.
  void attachAll() {
    forEachChanged([&](Wanted& wanted) {
      if (wanted.next.isHome()) attach(wanted.next);
    });
    for (const Wanted* wanted : changed_) {
      if (wanted->next.isHome()) model_.cover(wanted->next);
    }
    forEach([&](Wanted& wanted) {
      Entry& link = wanted.next;
      if (!link.isLink) return;
      if (!wanted.isAsBefore()) {
        if (link.item == none) aim(model_, link, link.thing);
        attach(link);
      }
      if (!changed_.empty()) model_.coverLink(link);
    });
    forEachChanged([&](Wanted& wanted) {
      followGetter(wanted);
      if (wanted.next.isHidden) attach(wanted.next);
    });
  }

  void check() {
    // By folder, the last line that has changed an entry there; one that is new, if there is any.
    std::map<Ref, const Wanted*> folders;
    forEachChanged([&](const Wanted& wanted) {
      const Entry& entry = wanted.next;
      const bool hasMoved = !wanted.old || wanted.old->owner != entry.owner;
      if (hasMoved || !folders.contains(entry.owner)) folders[entry.owner] = &wanted;
      if (entry.isLink || (entry.isHome() && hasMoved && wanted.old))
        requireNoCycle(model_, entry.owner, entry.thing);
    });
    for (const auto& folder : folders)
      lines_.at(folder.second->line, [&] { requireRoom(model_, folder.first); });
    forEachChanged([&](const Wanted& wanted) {
      const auto slots = model_.slots(wanted.next.owner);
      if (slots && slots->hasActions()) requireShownAsRead(*slots, wanted.next.item);
    });
  }

  Model& model_;
  const NotatedLines& lines_;
  Plan& plan_;
  Transaction edit_;
  std::vector<Wanted*> changed_;
};

// An edit that has been made.
struct Made {
  Contents oldContents;
  // Null if no entry has changed.
  Undo entries;
};

Made make(Model& model, std::string_view bytes, Changes& changes) {
  std::string respelt;
  const std::string_view text = parseNotationText(bytes, respelt);
  const NotatedLines lines(text);
  Plan plan = planText(model, lines);
  Changes made;
  Undo undo;
  exchangeContents(model, plan.contents, made);
  try {
    undo = Rearrangement(model, lines, plan).run(made);
  } catch (...) {
    exchangeContents(model, plan.contents, made);
    throw;
  }
  for (const NodeId& node : made.nodes) changes.add(node);
  return {std::move(plan.contents), std::move(undo)};
}

// What must be the same for an edit to be taken back: its values, or the whole graph if entries have changed.
std::uint64_t stateAfter(const Model& model, const Made& made) {
  std::string state = made.entries ? showGraph(model) : std::string();
  for (const auto& old : made.oldContents) {
    const Content content = model.content(old.first);
    state += fmt::format("{} {} {} {}", static_cast<int>(content.type), content.named, content.bytes.size(),
                         content.bytes);
  }
  return fingerprintOf(state);
}

}  // namespace

Undo saveText(Model& model, std::string_view bytes, Changes& changes) {
  const auto made = std::make_shared<Made>(make(model, bytes, changes));
  if (!made->entries && made->oldContents.empty()) return {};
  return [&model, made, state = stateAfter(model, *made)](Changes& undone) {
    if (stateAfter(model, *made) != state || (made->entries && !made->entries(undone))) return false;
    exchangeContents(model, made->oldContents, undone);
    return true;
  };
}

void applyText(Model& model, std::string_view bytes, Changes& changes) { make(model, bytes, changes); }

}  // namespace relicfs::aqua
