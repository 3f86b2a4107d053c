#include "set_edit.h"

#include <algorithm>

#include "../bounds.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/names/names.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::xpat {
namespace {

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

// The file that a new set goes into, which is made if there is none.
std::size_t fileForNewSets(Database& database) {
  const auto shared = std::ranges::find_if(database.files, [](const RegionFile& file) {
    return file.shared && file.lock.empty() && literalFault(file.recorded).empty();
  });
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
  if (const std::string fault = literalFault(*name); !fault.empty()) throw Refused("{}", fault);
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
  if (database.sets[index].file) database.requireWritable(index);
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
  set.entry.isNameEscaped = false;
  database.setsByName.erase(set.folderName);
  set.folderName = folderName;
  database.setsByName.emplace(set.folderName, index);
  reportSets(database, changes);
  database.recordFinal();
}

}  // namespace relicfs::xpat
