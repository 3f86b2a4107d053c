#include "actions.h"

#include <algorithm>
#include <map>
#include <set>

#include "edits.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/table.h"
#include "relicfs/tree/text/text.h"
#include "rules.h"

namespace relicfs::aqua {
namespace {

constexpr std::string_view pairsLackActions =
    "this file's dictionaries are plain pairs, which have no actions";

IntegerRange actionsOf(Dialect dialect) { return {0, dialect.has(anyBytes) ? UINT8_MAX : greatestCelAction}; }

struct ActionRow {
  std::uint8_t action = 0;
  // For a setter that has no file, the stem of the slot whose item it shares.
  std::string getter;
};

// By canonical stem.
using ActionRows = std::map<std::string, ActionRow>;

// A slot's stem as a field. Spaces part fields, so they are escaped too.
std::string fieldOf(const Entry& slot) {
  std::string field;
  for (const char c : canonicalStem(slot.stem()))
    field += c == ' ' ? std::string_view("%20") : std::string_view(&c, 1);
  return field;
}

class ActionReader {
 public:
  // If `needsKeys`, a row for a key that is not there is refused.
  ActionReader(const Model& model, Ref dictionary, bool needsKeys)
      : model_(model),
        dictionary_(dictionary),
        slots_(model.slots(dictionary)),
        dialect_(model.dialectOf(dictionary)),
        needsKeys_(needsKeys) {}

  ActionRows read(std::string_view text) {
    forEachRow(text, [&](std::span<const std::string_view> fields) { readRow(fields); });
    return std::move(rows_);
  }

 private:
  void readRow(std::span<const std::string_view> fields) {
    if (dialect_.layout == Layout::pairs) throw Refused("{}", pairsLackActions);
    if (fields.size() < 2 || fields.size() > 3) {
      throw Refused(
          "a line is a key and an action, and for a setter also its getter's key; write a space in a key as "
          "%20");
    }
    const auto meant = parseKeyName(fields[0]);
    if (!meant || Label(fields[0]).type != Type::dictionary) {
      throw Refused("{} is not a key; give a file's name without its suffix", excerpt(fields[0]));
    }
    const Entry* slot = slots_->withStem(fields[0]);
    ActionRow row{readAction(fields[1], slot)};
    requireSavableSlot(model_, dictionary_, meant->key, row.action);
    if (fields.size() == 3) {
      if (!isSetter(row.action)) throw Refused("only a setter, with action 1 or 3, names a getter");
      if (slot != nullptr && !slot->isHidden)
        throw Refused("{} has a value of its own in {}", excerpt(fields[0]), printable(slot->name));
      row.getter = fields[2];
    }
    requireShown(fields[fields.size() == 3 ? 2 : 0]);
    if (!rows_.emplace(canonicalStem(fields[0]), row).second)
      throw Refused("{} has a line already", excerpt(fields[0]));
  }

  std::uint8_t readAction(std::string_view word, const Entry* slot) const {
    if (slot != nullptr && word == std::to_string(slot->action)) return slot->action;
    return static_cast<std::uint8_t>(actionsOf(dialect_).parseWord(word));
  }

  void requireShown(std::string_view stem) const {
    const Entry* slot = slots_->withStem(stem);
    if (slot != nullptr && slot->isHidden)
      throw Refused("{} is a setter, and needs its getter's key after its action", excerpt(stem));
    if (slot != nullptr || !needsKeys_) return;
    const std::string cause = fmt::format("this dictionary has no key {}", excerpt(stem));
    if (slots_->hasActions()) throw Refused("{}", cause);
    throw NotYet("{}", cause);
  }

  const Model& model_;
  Ref dictionary_;
  std::shared_ptr<const Slots> slots_;
  Dialect dialect_;
  bool needsKeys_;
  ActionRows rows_;
};

Entry withRow(Entry slot, const ActionRow& row, const Slots& slots) {
  slot.action = row.action;
  if (row.getter.empty()) return slot;
  const Entry* getter = slots.withStem(row.getter);
  slot.item = getter->item;
  slot.thing = getter->thing;
  return slot;
}

}  // namespace

Entry getterOf(const Slots& slots, const Entry& setter) {
  std::vector<Entry> sharing = slots.sharing(setter.item);
  std::erase_if(sharing, [](const Entry& slot) { return slot.isHidden; });
  return std::ranges::min(sharing, {}, [&](const Entry& slot) {
    return std::tuple(*slot.key + ':' != setter.key, slot.isLink, fieldOf(slot));
  });
}

void requireShownAsRead(const Slots& slots, Ref item) {
  const std::vector<Entry> sharing = slots.sharing(item);
  const bool hasGetter = !std::ranges::all_of(sharing, isSetter, &Entry::action);
  for (const Entry& slot : sharing) {
    if (!isSetter(slot.action) || slot.isHidden == hasGetter) continue;
    if (slot.isHidden) throw Refused("the setter {} needs a getter, but names a setter", excerpt(slot.name));
    throw Refused(
        "{} shares its value with a getter; to make it a setter, remove it and name the getter in its line",
        printable(slot.name));
  }
}

void requireAction(std::uint8_t action, Dialect dialect) {
  if (action != 0 && dialect.layout == Layout::pairs) throw Refused("{}", pairsLackActions);
  actionsOf(dialect).parseWord(std::to_string(action));
}

std::string showActions(const Slots& slots) {
  std::vector<std::string> lines;
  for (const Entry& slot : slots.entries()) {
    if (slot.action == 0) continue;
    lines.push_back(fmt::format("{}\t{}{}\n", fieldOf(slot), slot.action,
                                slot.isHidden ? '\t' + fieldOf(getterOf(slots, slot)) : ""));
  }
  std::ranges::sort(lines);
  std::string text;
  for (const std::string& line : lines) text += line;
  return text;
}

Undo writeActions(Model& model, Ref dictionary, std::string_view file, Changes& changes) {
  ActionRows rows = ActionReader(model, dictionary, true).read(parseText(file));
  const auto slots = model.slots(dictionary);
  std::vector<Entry> old;
  slots->forEach([&](const Entry& slot) { old.push_back(slot); });
  Transaction edit(model);
  std::set<Ref> changedItems;
  for (const Entry& slot : old) {
    const auto row = rows.extract(canonicalStem(slot.stem()));
    if (row.empty() && slot.isHidden) {
      edit.detach(slot);
    } else if (const Entry next = withRow(slot, row.empty() ? ActionRow() : row.mapped(), *slots);
               next != slot) {
      edit.replace(slot, next);
      changedItems.insert(next.item);
    }
  }
  for (const auto& [stem, row] : rows) {
    const Ref place = model.newNumber();
    Entry setter =
        withRow({.place = place, .owner = dictionary, .rank = place, .isHidden = true}, row, *slots);
    christen(model, setter, stem);
    edit.attach(setter);
    changedItems.insert(setter.item);
  }
  for (const Ref item : changedItems) requireShownAsRead(*slots, item);
  requireRoom(model, dictionary);
  return edit.commit(changes);
}

void screenActions(const Model& model, Ref dictionary, std::string_view start) {
  const auto slots = model.slots(dictionary);
  const ActionRows rows =
      ActionReader(model, dictionary, slots->hasActions()).read(parseCompleteLines(start));
  for (const auto& [stem, row] : rows) {
    if (slots->withStem(stem) == nullptr)
      requireKey(parseKeyName(stem).value().key, model.dialectOf(dictionary));
  }
}

}  // namespace relicfs::aqua
