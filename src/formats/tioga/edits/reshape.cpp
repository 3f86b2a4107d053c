#include "reshape.h"

#include "relicfs/tree/match/diff.h"
#include "relicfs/tree/names/names.h"

namespace relicfs::tioga {
namespace {

// Where a node hangs in the tree.
struct Ties {
  Index parent = noNode;
  Index previous = noNode;

  bool operator==(const Ties&) const = default;
};

// The ties of each node in one state of the document. Its size does not follow the nodes that were ever made.
class TieTable {
 public:
  explicit TieTable(const Places& places) : low_(2 * places.size() + 1) {
    std::vector<Index> path{0};
    for (const auto& [node, level] : places) {
      (node < low_.size() ? low_[node] : high_[node]) = {path[level],
                                                         level + 1 < path.size() ? path[level + 1] : noNode};
      path.resize(level + 1);
      path.push_back(node);
    }
  }

  Ties operator[](Index node) const {
    if (node < low_.size()) return low_[node];
    const auto found = high_.find(node);
    return found == high_.end() ? Ties() : found->second;
  }

 private:
  std::vector<Ties> low_;
  std::unordered_map<Index, Ties> high_;
};

// The children of each node that stays or comes and may have other children than it had.
std::map<Index, std::vector<Index>> changedFamilies(const Places& before, const Places& after) {
  const TieTable old(before);
  const TieTable now(after);
  std::map<Index, std::vector<Index>> families;
  for (const Places* places : {&before, &after}) {
    for (const auto& [node, level] : *places) {
      if (old[node] == now[node]) continue;
      // One that comes back still has the children with which it went.
      for (const Index parent : {old[node].parent == noNode ? node : old[node].parent, now[node].parent}) {
        if (parent == 0 || (parent != noNode && now[parent].parent != noNode)) families.try_emplace(parent);
      }
    }
  }
  for (const Place& place : after) {
    if (const auto family = families.find(now[place.node].parent); family != families.end())
      family->second.push_back(place.node);
  }
  return families;
}

// The children that stay in order keep their names.
Undo arrange(Model& model, Index parent, const std::vector<Index>& wanted, Changes& changes) {
  const std::vector<Index> present = model.children(parent);
  if (present == wanted) return {};
  Sequence& order = model.rearrange(parent);
  Undo undo = [&model, parent, old = order](Changes& undone) {
    model.rearrange(parent) = old;
    undone.add(nodeId(Role::folder, parent));
    return true;
  };
  const Hunks hunks = diffTokens(present, wanted);
  for (const Hunk& hunk : hunks) {
    for (std::size_t i = hunk.oldStart; i < hunk.oldEnd(); ++i) order.take(present[i]);
  }
  for (const Hunk& hunk : hunks) {
    std::vector<Sequence::Entry> arrivals;
    arrivals.reserve(hunk.newLength);
    for (std::size_t i = hunk.newStart; i < hunk.newEnd(); ++i)
      arrivals.push_back({hint(model.view(wanted[i]).text), wanted[i]});
    if (!arrivals.empty())
      order.insertAfter(hunk.newStart == 0 ? std::nullopt : std::optional(wanted[hunk.newStart - 1]),
                        arrivals);
  }
  changes.add(nodeId(Role::folder, parent));
  return undo;
}

}  // namespace

std::optional<std::size_t> placeAbove(const Places& places, std::size_t at, std::size_t level) {
  while (at-- > 0) {
    if (places[at].level <= level) return at;
  }
  return std::nullopt;
}

std::optional<std::size_t> siblingBelow(const Places& places, std::size_t at, const IsSettled& isSettled) {
  const std::size_t level = places[at].level;
  for (std::size_t i = at + 1; i < places.size() && places[i].level >= level; ++i) {
    if (places[i].level == level && isSettled(i)) return i;
  }
  return std::nullopt;
}

std::optional<std::size_t> neighbourOf(const Places& places, std::size_t at, const IsSettled& isSettled) {
  const auto above = placeAbove(places, at, places[at].level);
  if (above && places[*above].level == places[at].level) return above;
  const auto below = siblingBelow(places, at, isSettled);
  return below ? below : above;
}

Undo reshape(Model& model, const Places& before, Places after, Contents contents, Changes& changes) {
  const Model::Stamp first = model.stamp();
  std::vector<Undo> undos;
  Index firstNew = noNode;
  for (; !contents.empty(); contents.erase(contents.begin())) {
    auto& [at, content] = *contents.begin();
    if (after[at].node == noNode) {
      after[at].node = model.add(std::move(content));
      firstNew = std::min(firstNew, after[at].node);
    } else {
      undos.push_back(replaceParagraph(model, after[at].node, std::move(content), changes));
    }
  }
  if (before != after) {
    for (auto families = changedFamilies(before, after); !families.empty();
         families.erase(families.begin())) {
      const auto& [parent, children] = *families.begin();
      if (parent >= firstNew) {
        // Nobody has seen a new node, and the Undo leaves it without a parent.
        Changes unseen;
        arrange(model, parent, children, unseen);
      } else if (Undo undo = arrange(model, parent, children, changes)) {
        undos.push_back(std::move(undo));
      }
    }
  }
  if (undos.empty()) return {};
  reportViews(changes);
  return [&model, undos = std::move(undos), first, last = model.stamp()](Changes& undone) {
    if (model.stamp() != last) return false;
    for (std::size_t i = undos.size(); i-- > 0;) undos[i](undone);
    model.restamp(first);
    reportViews(undone);
    return true;
  };
}

}  // namespace relicfs::tioga
