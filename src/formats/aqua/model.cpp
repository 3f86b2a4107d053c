#include "model.h"

#include <algorithm>
#include <utility>

#include "cells.h"
#include "relicfs/tree/model/error.h"
#include "spelling.h"

namespace relicfs::aqua {

Model::Model(Source source)
    : sharedSource_(std::make_shared<const Source>(std::move(source))), touched_(source_.bytes.size()) {}

// What is only remembered is left out, so that the two share nothing that changes.
Model::Model(const Model& other)
    : sharedSource_(other.sharedSource_),
      touched_(other.touched_),
      contents_(other.contents_),
      streams_(other.streams_),
      owners_(other.owners_),
      homes_(other.homes_),
      uses_(other.uses_),
      extents_(other.extents_),
      aliases_(other.aliases_),
      removed_(other.removed_) {
  for (const auto& [folder, table] : other.edited_) edited_.emplace(folder, table->copy());
}

Ref Model::newNumber() {
  if (numbers() == none)
    throw Refused("this mount has made as many entries as it can count; mount the file again");
  touched_.push_back(false);
  return numbers() - 1;
}

std::size_t Model::memory() const {
  return source_.memory() + touched_.size() / 8 + contents_.size() * 2 * sizeof(OwnedContent) +
         owners_.size() * 3 * sizeof(Entry) + recentWeight_ * 2;
}

Content Model::content(Ref thing) const {
  return hasNewContent(thing) ? contents_.at(thing).view() : contentOf(source_, thing);
}

std::string_view Model::file(Ref thing) const {
  if (thing == shownThing_) return shown_;
  const Content stored = content(thing);
  if (stored.type == Type::blob) return stored.bytes;
  shown_ = show(stored.type, stored.bytes);
  shownThing_ = thing;
  return shown_;
}

void Model::setContent(Ref thing, OwnedContent content) {
  ++edition_;
  shownThing_ = none;
  touched_[thing] = true;
  if (source_.holds(thing) && contentOf(source_, thing) == content.view()) {
    contents_.erase(thing);
  } else {
    contents_[thing] = std::move(content);
  }
}

Ref Model::create(OwnedContent content, Ref stream) {
  const Ref thing = newNumber();
  setContent(thing, std::move(content));
  if (stream != top) streams_[thing] = stream;
  if (isFolder(type(thing))) clearTable(thing);
  return thing;
}

void Model::clearTable(Ref folder) {
  touched_[folder] = true;
  if (hasKeys(type(folder))) {
    edited_[folder] = std::make_shared<Slots>();
  } else {
    edited_[folder] = std::make_shared<Cells>(source_, none);
  }
}

Ref Model::streamOf(Ref thing) const {
  if (source_.holds(thing)) return source_.streamAt(thing).begin;
  return type(thing) == Type::stream ? thing : outerStream(thing);
}

Ref Model::outerStream(Ref stream) const {
  if (source_.holds(stream))
    return stream == top ? none : source_.streams[source_.streamAt(stream).parent].begin;
  const auto found = streams_.find(stream);
  return found == streams_.end() ? top : found->second;
}

Dialect Model::dialectOf(Ref thing) const {
  while (!source_.holds(thing)) thing = outerStream(thing);
  return source_.streamAt(thing).dialect;
}

bool Model::isBareText(Ref thing) const {
  return source_.holds(thing) && (source_.bytes[thing] == '[' || source_.bytes[thing] == '<');
}

bool Model::canRefer(Ref stream, Ref thing) const {
  if (streamOf(thing) != stream) return false;
  const Type kind = type(thing);
  if (kind == Type::blob || kind == Type::array) return dialectOf(thing).has(sharedBlocks);
  return kind == Type::text ? !isBareText(thing) : kind == Type::real || isFolder(kind);
}

std::shared_ptr<Table> Model::loadTable(Ref folder) const {
  constexpr std::size_t heavy = 4 * limits::mebibyte;
  if (const auto found = edited_.find(folder); found != edited_.end()) return found->second;
  if (const auto found = recent_.find(folder); found != recent_.end()) return found->second;
  std::shared_ptr<Table> loaded;
  if (const auto found = older_.find(folder); found != older_.end()) {
    loaded = found->second;
  } else if (hasKeys(contentOf(source_, folder).type)) {
    loaded = std::make_shared<Slots>(source_, folder);
  } else {
    loaded = std::make_shared<Cells>(source_, folder);
  }
  if (recentWeight_ > heavy) {
    older_ = std::exchange(recent_, {});
    recentWeight_ = 0;
  }
  // A huge table counts for less than it weighs, or it would push out all the others whenever it is used.
  recentWeight_ += std::min(loaded->memory(), heavy / 16);
  return recent_[folder] = loaded;
}

std::shared_ptr<const Table> Model::table(Ref folder) const { return loadTable(folder); }

std::shared_ptr<const Slots> Model::slots(Ref folder) const {
  return std::dynamic_pointer_cast<const Slots>(table(folder));
}

Table& Model::editTable(Ref folder) {
  ++edition_;
  touched_[folder] = true;
  return *edited_.try_emplace(folder, loadTable(folder)).first->second;
}

std::optional<Entry> Model::find(Ref folder, std::string_view name) const {
  if (auto entry = table(folder)->named(name)) return entry;
  const auto alias = aliases_.find({folder, std::string(name)});
  return alias == aliases_.end() ? std::nullopt : entryAt(alias->second);
}

bool Model::attach(const Entry& entry) {
  if (entry.isHome() && home(entry.thing)) return false;
  if (aliases_.contains({entry.owner, entry.name})) return false;
  if (!entry.alias.empty() && find(entry.owner, entry.alias)) return false;
  if (entryAt(entry.place) || !editTable(entry.owner).insert(entry)) return false;
  owners_[entry.place] = entry.owner;
  if (!entry.alias.empty()) aliases_[{entry.owner, entry.alias}] = entry.place;
  if (entry.isLink) uses_[entry.thing].insert(entry.place);
  if (entry.isHome() && entry.place == entry.thing) homes_.erase(entry.thing);
  if (entry.isHome() && entry.place != entry.thing) homes_[entry.thing] = entry.place;
  return true;
}

void Model::detach(const Entry& entry) {
  editTable(entry.owner).erase(entry);
  if (!entry.alias.empty()) aliases_.erase({entry.owner, entry.alias});
}

Ref Model::lastRemoved(Ref folder, std::string_view name) const {
  const auto found = removed_.find({folder, std::string(name)});
  return found == removed_.end() ? none : found->second;
}

Ref Model::sourceOwner(Ref site) const {
  const Source::Object* object = source_.holds(site) ? source_.around(site) : nullptr;
  if (object == nullptr) return none;
  if (source_.bytes[object->begin] == '(') {
    const Ref outer = source_.objects[object->parent].begin;
    if (shapeOf(source_, outer).type == Type::list) return outer;
  }
  return isFolder(contentOf(source_, object->begin).type) ? object->begin : none;
}

std::optional<Entry> Model::entryAt(Ref place) const {
  const auto attached = owners_.find(place);
  const Ref owner = attached != owners_.end() ? attached->second : sourceOwner(place);
  return owner == none ? std::nullopt : table(owner)->at(place);
}

std::optional<Entry> Model::home(Ref thing) const {
  const auto moved = homes_.find(thing);
  auto entry = entryAt(moved == homes_.end() ? thing : moved->second);
  return entry && entry->thing == thing && entry->isHome() ? entry : std::nullopt;
}

std::optional<std::vector<Entry>> Model::wayTo(Ref thing) const {
  std::vector<Entry> way;
  for (; thing != top; thing = way.back().owner) {
    auto entry = home(thing);
    if (!entry || way.size() > mostLevels) return std::nullopt;
    way.push_back(std::move(*entry));
  }
  std::ranges::reverse(way);
  return way;
}

std::vector<Entry> Model::usesOf(Ref thing) const {
  std::vector<Ref> sites{thing};
  if (const Source::Object* object = source_.object(thing)) {
    for (auto at = object->lastReference; at != none; at = source_.references[at].previous) {
      sites.push_back(source_.references[at].site);
    }
  }
  std::vector<Ref> places = sites;
  for (const Ref site : sites) {
    const Ref owner = sourceOwner(site);
    const auto dictionary = owner == none ? nullptr : slots(owner);
    if (!dictionary || !dictionary->mayShareItems()) continue;
    for (const Entry& slot : dictionary->sharing(site)) places.push_back(slot.place);
  }
  if (const auto added = uses_.find(thing); added != uses_.end()) {
    places.insert(places.end(), added->second.begin(), added->second.end());
  }
  if (const auto moved = homes_.find(thing); moved != homes_.end()) places.push_back(moved->second);
  std::ranges::sort(places);
  places.erase(std::ranges::unique(places).begin(), places.end());
  std::vector<Entry> uses;
  for (const Ref place : places) {
    if (auto entry = entryAt(place); entry && entry->thing == thing && !entry->isHidden)
      uses.push_back(std::move(*entry));
  }
  return uses;
}

Model::Extent Model::extentOf(Ref thing) const {
  const Type kind = type(thing);
  Extent extent{kind == Type::text && isBareText(thing) ? 0 : levelsOf(kind)};
  if (!isFolder(kind)) return extent;
  // What is recorded leaves out the folder's own levels, which change with its type.
  std::size_t below = 0;
  if (const auto grown = extents_.find(thing); grown != extents_.end()) {
    below = grown->second.height;
    extent.entangled = grown->second.entangled;
  } else if (const Source::Object* object = source_.object(thing)) {
    below = object->height - levelsOf(contentOf(source_, thing).type);
    extent.entangled = object->entangled;
  }
  extent.height += below;
  return extent;
}

void Model::cover(const Entry& entry) {
  Extent below = entry.isHome() ? extentOf(entry.thing) : Extent();
  below.entangled = below.entangled || entry.isLink || mayBeShared(entry.thing);
  for (Ref folder = entry.owner; below.height <= mostLevels;) {
    const std::size_t own = levelsOf(type(folder));
    const Extent known = extentOf(folder);
    if (known.height >= below.height + own && (known.entangled || !below.entangled)) return;
    below = {std::max(known.height - own, below.height), known.entangled || below.entangled};
    extents_[folder] = below;
    below.height += own;
    const auto above = home(folder);
    if (!above) return;
    folder = above->owner;
  }
}

void Model::coverLink(const Entry& link) {
  uses_[link.thing].insert(link.place);
  cover(link);
  if (const auto target = home(link.thing)) cover(*target);
}

}  // namespace relicfs::aqua
