// The ways through the model: from a thing to its uses, and up to the top.
#include <algorithm>

#include "model.h"

namespace relicfs::aqua {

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
