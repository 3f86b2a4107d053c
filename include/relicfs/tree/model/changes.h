// Lets an edit say which nodes it has changed, and how it can be taken back.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

namespace relicfs {

// Tells a node from all others of its document, wherever it moves. What the numbers mean is the format's
// affair; two places in the tree never share an id.
struct NodeId {
  std::uint32_t role = 0;
  std::uint32_t owner = 0;
  std::uint64_t index = 0;

  auto operator<=>(const NodeId&) const = default;
};

// The role of the nodes that are no format's own, such as `.relicfs/`.
constexpr std::uint32_t sharedRole = UINT32_MAX;

struct NodeIdHash {
  std::size_t operator()(const NodeId& id) const noexcept {
    const std::uint64_t mixed = (std::uint64_t{id.role} << 32 | id.owner) * 0x9E3779B97F4A7C15U;
    // The role reaches only the upper half, which a 32-bit machine would drop.
    return static_cast<std::size_t>(id.index + (mixed ^ mixed >> 32));
  }
};

// What an edit changed. The kernel caches everything that is not reported here for good. An edit that
// reports nothing did not happen, and is not saved.
struct Changes {
  // Reports a value with new text, a link with a new target, or a folder in which a name came, went or now
  // leads to another node. The edited node is reported like any other.
  void add(NodeId node) { nodes.push_back(node); }
  // Reports that a folder and anything below it may have changed. This costs a look at every cached node
  // there, so it suits derived views.
  void addBelow(NodeId folder) { subtrees.push_back(folder); }

  bool empty() const { return nodes.empty() && subtrees.empty(); }

  std::vector<NodeId> nodes;
  std::vector<NodeId> subtrees;
};

// Takes an edit back, with all that the tree does not show. It is called at most once, perhaps after saves
// and after the Node that made it is gone. It must succeed and be exact if every later edit has been taken
// back. After other edits it does its best (an entry that was removed comes back with its hidden state if
// its name is free); if that is not safe it changes nothing and returns false.
using Undo = std::function<bool(Changes&)>;

}  // namespace relicfs
