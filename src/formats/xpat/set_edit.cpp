#include "set_edit.h"

#include <algorithm>

#include "bounds.h"
#include "relicfs/tree/error.h"
#include "relicfs/tree/names.h"
#include "relicfs/tree/text.h"

namespace relicfs::xpat {
namespace {

void requireWritable(const Database& database, SetIndex set) {
  if (const std::string_view lock = database.lockOf(set); !lock.empty())
    throw Error(EACCES, "the set {} is read-only: {}", database.sets[set].folderName, lock);
}

void requireDictionary(const Database& database) {
  if (!database.dictionary)
    throw Error(EPERM, "a file without a dictionary is one set, named after it; mount the .dd file for more");
}

// Refuses `more` bytes of names or descriptions if the dictionary might then be too large to read again.
void requireDictionaryRoom(const Database& database, std::size_t more) {
  constexpr std::size_t longestEscape = 15;
  constexpr std::size_t entryOverhead = 300;
  const Dictionary& dictionary = *database.dictionary;
  std::size_t size = dictionary.bytes().size() + longestEscape * more;
  for (const Set& set : database.sets) {
    const Entry* old = set.entry.origin ? &dictionary.entries()[*set.entry.origin] : nullptr;
    if (old == nullptr) size += entryOverhead + set.entry.file.size();
    if (old == nullptr || old->name != set.entry.name) size += longestEscape * set.entry.name.size();
    if (set.description && set.description != set.entry.description)
      size += longestEscape * set.description->size();
  }
  if (size > bounds::taggedSize)
    throw Refused("the dictionary could pass the limit of {} bytes", bounds::taggedSize);
}

// Refuses a name that another set has under another spelling, since XPAT would only ever see the first.
std::string freeSetName(const Database& database, std::string_view folderName, const Set* renamed) {
  std::string name = setNameOf(folderName);
  for (const Set& set : database.sets) {
    if (set.present && &set != renamed && set.entry.name == name)
      throw Error(EEXIST, "the set {} has that name already", set.folderName);
  }
  requireDictionaryRoom(database, name.size());
  return name;
}

std::vector<Span> oddSpans(const Database& database) {
  const std::uint64_t size = database.text ? database.text->size() : bounds::textSize;
  std::vector<Span> odd;
  for (const Set& set : database.sets) {
    for (Slot slot = 0; set.members && slot < set.members->spans.size(); ++slot) {
      const Span span = set.members->spans.at(slot);
      const bool isOdd = span.end <= span.start || span.end > size;
      if (isOdd && set.members->spans.life(slot) != Life::gone) odd.push_back(span);
    }
  }
  std::ranges::sort(odd);
  return odd;
}

void remarkOnIndex(Database& database, SetIndex index) {
  const Set& set = database.sets[index];
  if (set.entry.origin && database.dictionary->has(*set.entry.origin, "FastRegion"))
    database.remarkOnce(
        fmt::format("regions/{} has changed, so its .fri file must be rebuilt", set.folderName));
}

void remarkOnOrder(Database& database, SetIndex set) {
  database.remarkOnce(
      fmt::format("regions/{} is kept as it was given, but XPAT expects regions that ascend without overlap",
                  database.sets[set].folderName));
}

// The names for a new set's regions if it is a copy: those of the files that came first, or those that a set
// with the same ranges has. After an `rm` they are not the plain numbers, and each file must find its region.
std::vector<std::string> namesInCopy(const Database& database, const Set& copy,
                                     const std::vector<Span>& spans) {
  std::vector<std::string> names;
  if (copy.entry.origin || !database.dictionary || copy.members->spans.size() != 0) return names;
  const auto isTwin = [&](const Set& set) {
    return set.present && set.members && set.members->spans.liveCount() == spans.size() &&
           set.members->inOrder() == spans;
  };
  if (copy.awaited.size() == spans.size()) {
    for (const auto& file : copy.awaited) names.push_back(file.first);
    std::ranges::sort(names, isEarlierName);
  } else if (const auto twin = std::ranges::find_if(database.sets, isTwin); twin != database.sets.end()) {
    twin->members->forEach([&](Slot slot) { names.push_back(twin->members->nameOf(slot)); });
  }
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (names[i] != positionOf(i, names.size()).append(regionSuffix)) return names;
  }
  return {};
}

void forgetAgreeingFiles(const Database& database, Set& set) {
  std::erase_if(set.awaited, [&](const auto& file) {
    const auto slot = set.members->find(file.first);
    return !slot ||
           std::hash<std::string>()(database.text->showRegion(set.members->spans.at(*slot))) == file.second;
  });
}

void swapMembers(Database& database, SetIndex set, MembersPtr& members, Changes& changes) {
  database.sets[set].members.swap(members);
  changes.add(nodeId(Role::set, set));
  database.reportRanges(set, changes);
  database.restructure(changes);
}

// The file that a new set goes into, which is made if there is none.
std::size_t fileForNewSets(Database& database) {
  const auto shared = std::ranges::find_if(
      database.files, [](const RegionFile& file) { return file.shared && file.lock.empty(); });
  if (shared != database.files.end()) return shared - database.files.begin();
  database.files.push_back({.recorded = database.spareFileName,
                            .path = database.spareFileName,
                            .original = makeBlob(makeHeader(FileType::regions)),
                            .shared = true});
  database.remark(fmt::format("new sets go into {}, beside the dictionary", database.spareFileName));
  return database.files.size() - 1;
}

void putDescription(Database& database, SetIndex set, const std::optional<std::string>& stored,
                    Changes& changes) {
  if (!stored || !database.sets[set].description) changes.add(nodeId(Role::set, set));
  database.sets[set].description = stored;
  changes.add(nodeId(Role::description, set));
}

void reportSets(Database& database, Changes& changes) {
  changes.add(nodeId(Role::sets));
  database.restructure(changes);
}

}  // namespace

RangeRules rulesFor(const Database& database, SetIndex set) {
  RangeRules rules{.matches = database.holdsMatches(set)};
  if (database.text) rules.textSize = std::min(database.text->size(), bounds::textSize);
  rules.excuses = [&database, odd = std::optional<std::vector<Span>>()](Span span) mutable {
    if (!odd) odd = oddSpans(database);
    return std::ranges::binary_search(*odd, span);
  };
  const std::size_t others = database.regionCount() - database.sets[set].members->spans.liveCount();
  rules.most = bounds::regions - std::min(others, bounds::regions);
  return rules;
}

Undo setRanges(Database& database, SetIndex set, std::vector<Span> spans, Changes& changes) {
  const std::vector<Span> old = database.sets[set].members->inOrder();
  if (spans == old) return {};
  requireWritable(database, set);
  if (!database.holdsMatches(set) && !isFlat(spans) && isFlat(old)) remarkOnOrder(database, set);
  remarkOnIndex(database, set);
  const std::vector<std::string> names = namesInCopy(database, database.sets[set], spans);
  MembersPtr members = database.makeMembers(std::move(spans), names);
  swapMembers(database, set, members, changes);
  forgetAgreeingFiles(database, database.sets[set]);
  return database.record(
      [&database, set, members](Changes& undone) mutable { swapMembers(database, set, members, undone); });
}

Undo removeRegion(Database& database, SetIndex set, Slot slot, Changes& changes) {
  requireWritable(database, set);
  const MembersPtr members = database.sets[set].members;
  members->takeOut(slot, Life::removed);
  database.reportPresence(set, slot, changes);
  remarkOnIndex(database, set);
  return database.recordLoosely([&database, set, slot, members](Changes& undone) {
    const bool canReturn =
        database.sets[set].members == members && members->spans.life(slot) == Life::removed;
    if (!canReturn || !members->putBack(slot)) return false;
    database.reportPresence(set, slot, undone);
    return true;
  });
}

void moveRegion(Database& database, SetIndex set, Slot slot, SetIndex to, std::string_view name,
                Changes& changes) {
  requireWritable(database, set);
  requireWritable(database, to);
  Members& source = *database.sets[set].members;
  Members& target = *database.sets[to].members;
  const bool wasFlat = isFlat(target.inOrder());
  const RegionKey identity = database.identityOf(set, slot);
  source.takeOut(slot, Life::gone);
  database.recordMove(identity, {to, target.numbering, target.add(std::string(name), source.spans.at(slot))});
  for (const SetIndex changed : {set, to}) {
    changes.add(nodeId(Role::set, changed));
    database.reportRanges(changed, changes);
    remarkOnIndex(database, changed);
  }
  if (wasFlat && !isFlat(target.inOrder())) remarkOnOrder(database, to);
  database.restructure(changes);
  database.recordFinal();
}

std::string showDescription(const std::string& stored) {
  return isUtf8(stored) ? stored : fromLatin1(stored);
}

std::string storeDescription(std::string text, const std::string& old) {
  if (const std::size_t at = text.find('\0'); at != std::string::npos)
    throw Refused("byte {} is U+0000, which a dictionary cannot hold", at);
  if (text.size() > bounds::description)
    throw Refused("a description of {} bytes is past the limit of {}", text.size(), bounds::description);
  return isUtf8(old) ? std::move(text) : toLatin1(text);
}

Undo setDescription(Database& database, SetIndex set, std::optional<std::string> stored, Changes& changes) {
  std::optional<std::string> old = database.sets[set].description;
  if (old == stored) return {};
  if (stored) requireDictionaryRoom(database, stored->size());
  putDescription(database, set, stored, changes);
  return [&database, set, old = std::move(old), stored = std::move(stored)](Changes& undone) {
    if (database.sets[set].description != stored) return false;
    putDescription(database, set, old, undone);
    return true;
  };
}

std::string setNameOf(std::string_view folderName) {
  const auto name = decodeKey(folderName);
  if (!name)
    throw Refused("a set's name must not start with . or @, or hold %~; write %2E, %40 or %25 for those");
  if (name->find('\0') != std::string::npos) throw Refused("a dictionary cannot hold the byte %00 in a name");
  if (folderName.size() > bounds::setName)
    throw Refused("a set's name of {} bytes is past the limit of {}", folderName.size(), bounds::setName);
  return *name;
}

void createSet(Database& database, std::string_view folderName, Changes& changes) {
  requireDictionary(database);
  if (database.setsByName.size() >= bounds::sets) throw Refused("the limit is {} sets", bounds::sets);
  Set set{.entry = {.name = freeSetName(database, folderName, nullptr)},
          .folderName = std::string(folderName)};
  set.file = fileForNewSets(database);
  set.entry.file = database.files[*set.file].recorded;
  set.members = database.makeMembers({});
  database.addSet(std::move(set));
  changes.add(nodeId(Role::sets));
}

Undo removeSet(Database& database, SetIndex index, Changes& changes) {
  requireDictionary(database);
  if (database.sets[index].file) requireWritable(database, index);
  database.setsByName.erase(database.sets[index].folderName);
  database.sets[index].present = false;
  reportSets(database, changes);
  return database.recordLoosely([&database, index](Changes& undone) {
    Set& set = database.sets[index];
    if (!database.setsByName.emplace(set.folderName, index).second) return false;
    set.present = true;
    reportSets(database, undone);
    undone.addBelow(nodeId(Role::set, index));
    return true;
  });
}

void renameSet(Database& database, SetIndex index, std::string_view folderName, Changes& changes) {
  requireDictionary(database);
  Set& set = database.sets[index];
  set.entry.name = freeSetName(database, folderName, &set);
  database.setsByName.erase(set.folderName);
  set.folderName = folderName;
  database.setsByName.emplace(set.folderName, index);
  reportSets(database, changes);
  database.recordFinal();
}

}  // namespace relicfs::xpat
