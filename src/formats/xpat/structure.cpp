#include "structure.h"

#include <algorithm>

#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/limits.h"

namespace relicfs::xpat {

Structure::Structure(const Database& database, std::uint32_t edition)
    : edition_(edition), sources_(database.sets.size()) {
  items_.reserve(database.regionCount() + 1);
  items_.emplace_back();
  // Sets come by name, which decides among equal regions whatever the dictionary's order.
  for (const auto& [name, set] : database.setsByName) {
    if (!database.showsRegions(set)) continue;
    const MembersPtr& members = database.sets[set].members;
    sources_[set] = {name, members, std::vector<Index>(members->spans.size())};
    for (Slot slot = 0; slot < members->spans.size(); ++slot) {
      const Span span = members->spans.at(slot);
      // Until nest() runs, `parent` and `end` hold the span, so that sorting needs no other memory.
      if (members->spans.life(slot) != Life::gone && span.isProper())
        items_.push_back({set, slot, span.start, span.end});
    }
  }
  std::ranges::stable_sort(items_.begin() + 1, items_.end(), [](const Item& a, const Item& b) {
    return walksBefore({a.parent, a.end}, {b.parent, b.end});
  });
  nest();
  listChildren();
}

void Structure::nest() {
  // The top and `structure` itself take a level each. Regions deeper than this are shown side by side.
  constexpr std::size_t deepest = limits::depth - 2;
  const auto count = static_cast<Index>(items_.size());
  std::vector<Index> open;
  for (Index index = 1; index < count; ++index) {
    Item& item = items_[index];
    const Span span = spanOf(item);
    for (; !open.empty(); open.pop_back()) {
      if (nestsIn(span, spanOf(items_[open.back()])) && open.size() < deepest) break;
      items_[open.back()].end = index;
    }
    item.parent = open.empty() ? 0 : open.back();
    item.end = count;
    sources_[item.set].items[item.slot] = index;
    open.push_back(index);
  }
  items_.front().end = count;
}

void Structure::listChildren() {
  firstChild_.reserve(items_.size() + 1);
  children_.reserve(items_.size());
  for (Index parent = 0; parent < items_.size(); ++parent) {
    firstChild_.push_back(static_cast<Index>(children_.size()));
    for (Index child = parent + 1; child < items_[parent].end; child = items_[child].end)
      children_.push_back(child);
  }
  firstChild_.push_back(static_cast<Index>(children_.size()));
}

bool Structure::isShown(Index index) const {
  return index == 0 || sources_[items_[index].set].members->spans.isLive(items_[index].slot);
}

Structure::Index Structure::shownParent(Index index) const {
  index = items_[index].parent;
  while (!isShown(index)) index = items_[index].parent;
  return index;
}

void Structure::forEachShown(Index parent, const std::function<void(Index, std::size_t)>& visit) const {
  for (std::size_t place = 0; place < ownChildCount(parent); ++place) {
    const Index child = children_[firstChild_[parent] + place];
    for (Index index = child; index < items_[child].end;) {
      const bool shown = isShown(index);
      if (shown) visit(index, place);
      index = shown ? items_[index].end : index + 1;
    }
  }
}

std::string Structure::nameOf(Index parent, std::size_t place, Index index) const {
  const Index child = children_[firstChild_[parent] + place];
  std::string name = positionOf(place, ownChildCount(parent));
  if (index != child) name += '.' + positionOf(index - child - 1, items_[child].end - child);
  return (name += '-') += sources_[items_[index].set].folderName;
}

void Structure::forEachChild(Index parent, const std::function<void(Index, std::string_view)>& visit) const {
  forEachShown(parent, [&](Index index, std::size_t place) { visit(index, nameOf(parent, place, index)); });
}

std::size_t Structure::childCount(Index parent) const {
  std::size_t count = 0;
  forEachShown(parent, [&](Index /*index*/, std::size_t /*place*/) { ++count; });
  return count;
}

std::optional<Structure::Index> Structure::findChild(Index parent, std::string_view name) const {
  const auto place = indexOf(name, ownChildCount(parent));
  if (!place) return std::nullopt;
  const Index child = children_[firstChild_[parent] + *place];
  Index distance = 0;
  if (const std::string_view rest = name.substr(positionWidth(ownChildCount(parent))); rest.starts_with('.'))
    distance = parseDigits<Index>(rest.substr(1, countDigits(rest.substr(1)))).value_or(0);
  if (distance >= items_[child].end - child) return std::nullopt;
  const Index index = child + distance;
  if (!isShown(index) || shownParent(index) != parent || nameOf(parent, *place, index) != name)
    return std::nullopt;
  return index;
}

std::string Structure::pathOf(Index index) const {
  const Source& source = sources_[items_[index].set];
  return "regions/" + source.folderName + '/' + source.members->nameOf(items_[index].slot);
}

NodeId Structure::idOf(Role role, Index index, std::size_t depth) const {
  // A link's target depends on its depth, so a region that rises or sinks is another node.
  return index == 0 ? nodeId(Role::structure) : nodeId(role, std::uint64_t{depth} << 32 | index, edition_);
}

bool Structure::reportPresence(SetIndex set, Slot slot, Changes& changes) const {
  if (set >= sources_.size() || slot >= sources_[set].items.size() || sources_[set].items[slot] == 0)
    return false;
  const Index parent = shownParent(sources_[set].items[slot]);
  std::size_t depth = 0;
  for (Index index = parent; index != 0; index = shownParent(index)) ++depth;
  changes.add(idOf(Role::nest, parent, depth));
  // A removal may be taken back and made again around another edit, which has then reported the folders that
  // rise here at another depth.
  if (const Index index = sources_[set].items[slot]; !isShown(index)) {
    forEachShown(index, [&](Index risen, std::size_t /*place*/) {
      changes.addBelow(idOf(Role::nest, risen, depth + 1));
    });
  }
  return true;
}

std::size_t Structure::memory() const { return items_.size() * (sizeof(Item) + 3 * sizeof(Index)); }

}  // namespace relicfs::xpat
