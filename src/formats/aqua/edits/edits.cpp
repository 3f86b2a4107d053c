#include "edits.h"

#include <algorithm>

#include "../spelling.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/names/position.h"
#include "relicfs/tree/text/text.h"
#include "rules.h"

namespace relicfs::aqua {
namespace {

// What a stem would mean as a new slot's.
KeyName newKey(const Model& model, Ref folder, std::string_view stem) {
  const auto slots = model.slots(folder);
  const auto meant = parseKeyName(stem);
  if (!meant) throw Refused("{} is not the name of a key", excerpt(stem));
  if (meant->overlong)
    throw Refused("{} holds only the start of a long key; give the whole key", excerpt(stem));
  if (const Entry* other = slots->withStem(stem)) {
    if (other->isHidden)
      throw Refused("the key {} is that of a setter in {}", excerpt(meant->key), actionsName);
    throw Refused("the key {} is taken by {}; rename that to change its type", excerpt(meant->key),
                  printable(other->name));
  }
  if (meant->repeatedBy && slots->withStem(*meant->repeatedBy) == nullptr) {
    throw NotYet("{} repeats the key of {}, which is not there", excerpt(stem), excerpt(*meant->repeatedBy));
  }
  requireKey(meant->key, model.dialectOf(folder));
  return *meant;
}

// The setters that go where a slot goes: the one named after it, and all if no other slot shows its item.
std::vector<Entry> settersOf(const Model& model, const Entry& getter) {
  const auto slots = model.slots(getter.owner);
  if (!slots || !slots->hasActions()) return {};
  std::vector<Entry> found = slots->sharing(getter.item);
  const bool isAlone = std::ranges::count(found, false, &Entry::isHidden) == 1;
  std::erase_if(found, [&](const Entry& slot) {
    return !slot.isHidden || (!isAlone && slot.key != *getter.key + ':');
  });
  return found;
}

// Detaches an entry with its setters, and returns those.
std::vector<Entry> takeOut(Transaction& edit, const Entry& entry) {
  std::vector<Entry> setters = settersOf(edit.model(), entry);
  edit.detach(entry);
  for (const Entry& setter : setters) edit.detach(setter);
  return setters;
}

// Attaches what `old` has become, and its setters if it is still a slot.
void putIn(Transaction& edit, const Entry& old, const Entry& next, std::vector<Entry> setters) {
  edit.attach(next);
  if (!next.key) return;
  for (Entry& setter : setters) {
    const bool follows = setter.key == *old.key + ':' && next.key != old.key;
    if (setter.owner != next.owner) setter.rank = edit.model().newNumber();
    setter.owner = next.owner;
    setter.thing = next.thing;
    setter.item = next.item;
    if (follows || next.owner != old.owner)
      christen(edit.model(), setter, encodeKey(follows ? *next.key + ':' : *setter.key, suffixes()));
    edit.attach(setter);
  }
  requireRoom(edit.model(), next.owner);
}

OwnedContent convertedFolder(const Model& model, Ref thing, Type type) {
  const Content old = model.content(thing);
  if (old.type == Type::stream || type == Type::stream ||
      (hasKeys(old.type) != hasKeys(type) && model.table(thing)->size() != 0)) {
    throw Refused("this folder cannot change to that type; make a new folder and move the entries into it");
  }
  if (old.named) throw Refused("only a .list has a {}; remove that first", listNameName);
  return {type};
}

OwnedContent converted(const Model& model, const Entry& entry, Type type) {
  if (isFolder(type)) return convertedFolder(model, entry.thing, type);
  requireType(model, entry.owner, type);
  const Content old = model.content(entry.thing);
  const Dialect dialect = model.dialectOf(entry.owner);
  const auto isString = [](Type kind) { return kind == Type::atom || kind == Type::text; };
  if (!isString(old.type) || !isString(type))
    return {type, Spelling{type, dialect}.parse(show(old.type, old.bytes))};
  if (type == Type::atom) requireAtomValue(old.bytes, dialect);
  return {type, std::string(old.bytes)};
}

// The entry as it would be under that name. The old one must be detached, so that its key is free.
Entry moved(Model& model, Entry entry, Ref folder, std::string_view name) {
  const bool stays = entry.owner == folder;
  const bool keepsRank = stays && (entry.key || splitPosition(name).value().position ==
                                                    splitPosition(entry.name).value().position);
  if (!keepsRank) entry.rank = model.newNumber();
  if (!stays) entry.item = model.newNumber();
  entry.owner = folder;
  entry.alias.clear();
  if (stays && canonicalStem(Label(name).stem) == canonicalStem(entry.stem())) {
    entry.name = name;
  } else {
    christen(model, entry, name);
  }
  return entry;
}

}  // namespace

void aim(Model& model, Entry& link, Ref thing) {
  const auto home = model.home(thing);
  const Type type = model.type(thing);
  const bool refers =
      model.canRefer(model.streamOf(link.owner), thing) && type != Type::blob && type != Type::array;
  const bool sharesItem = !refers && home && home->owner == link.owner && home->key &&
                          model.dialectOf(link.owner).layout != Layout::pairs;
  link.thing = thing;
  link.item = sharesItem ? home->item : model.newNumber();
  link.isLink = true;
  requireLinkable(model, link);
  requireNoCycle(model, link.owner, thing);
}

void remarkOnKey(Model& model, Ref folder, std::string_view key) {
  if (key == parentKey && !model.dialectOf(folder).has(anyBytes))
    model.remarks.emplace_back("the original leaves out a key named \"parent\" when it saves a file");
}

void christen(Model& model, Entry& entry, std::string_view name) {
  entry.name = name;
  if (!hasKeys(model.type(entry.owner))) {
    entry.key.reset();
    entry.keySite = none;
    entry.action = 0;
    return;
  }
  KeyName meant = newKey(model, entry.owner, entry.stem());
  if (meant.repeatedBy) entry.rank = -std::int64_t{model.newNumber()};
  if (entry.key == meant.key) return;
  remarkOnKey(model, entry.owner, meant.key);
  entry.key = std::move(meant.key);
  entry.keySite = none;
}

void requireAddable(const Model& model, Ref folder, std::string_view name) {
  const Label label(name);
  if (hasKeys(model.type(folder))) newKey(model, folder, label.stem);
  requireType(model, folder, label.type.value());
  requireRoom(model, folder, 1);
  requireHeadroom(model, folder, levelsOf(*label.type));
}

void addThing(Model& model, Ref folder, std::string_view name, std::string_view text, Changes& changes) {
  requireAddable(model, folder, name);
  OwnedContent content{Label(name).type.value()};
  if (!isFolder(content.type)) content.bytes = Spelling{content.type, model.dialectOf(folder)}.parse(text);
  const Ref thing = model.create(std::move(content), model.streamOf(folder));
  Entry entry{.place = thing, .owner = folder, .thing = thing, .item = thing, .rank = thing};
  christen(model, entry, name);
  Transaction edit(model);
  edit.attach(entry);
  edit.commit(changes);
}

void addUse(Model& model, Ref folder, std::string_view name, Ref thing, Changes& changes) {
  const Ref place = model.newNumber();
  Entry link{.place = place, .owner = folder, .rank = place};
  christen(model, link, name);
  aim(model, link, thing);
  Transaction edit(model);
  edit.attach(link);
  requireRoom(model, folder);
  edit.commit(changes);
}

void redirect(Model& model, const Entry& entry, Ref thing, Changes& changes) {
  if (entry.thing == thing) return;
  Entry link = entry;
  if (!link.alias.empty()) link.name = std::exchange(link.alias, {});
  aim(model, link, thing);
  Transaction edit(model);
  putIn(edit, entry, link, takeOut(edit, entry));
  if (entry.isHome()) rescue(edit, entry.thing);
  edit.commit(changes);
}

Undo removeEntry(Model& model, const Entry& entry, Heir heir, Changes& changes) {
  Transaction edit(model);
  takeOut(edit, entry);
  if (entry.isHome()) rescue(edit, entry.thing, heir);
  if (entry.isHome() && !isFolder(model.type(entry.thing))) model.noteRemoved(entry);
  return edit.commit(changes);
}

void moveEntry(Model& model, const Entry& entry, Ref folder, std::string_view name, Changes& changes) {
  const Type was = model.type(entry.thing);
  const Type type = Label(name).type.value_or(was);
  if (entry.isHome() && folder != entry.owner) requireNoCycle(model, folder, entry.thing);
  Transaction edit(model);
  if (type != was) edit.convert(entry.thing, converted(model, entry, type));
  std::vector<Entry> setters = takeOut(edit, entry);
  Entry next = moved(model, entry, folder, name);
  if (next.isLink && folder != entry.owner) aim(model, next, next.thing);
  putIn(edit, entry, next, std::move(setters));
  if (next.isHome()) requireHeadroom(model, folder, model.extentOf(next.thing).height);
  if (next.isHome() && (type != was || folder != entry.owner)) {
    for (const Entry& use : model.usesOf(next.thing)) {
      if (!use.isLink || !model.isInTree(use.owner)) continue;
      requireLinkable(model, use);
      model.coverLink(use);
    }
  }
  edit.commit(changes);
  if (isFolder(type) && hasKeys(type) != hasKeys(was)) model.clearTable(entry.thing);
}

}  // namespace relicfs::aqua
