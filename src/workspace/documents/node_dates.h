// Holds the dates of the nodes that have been changed since a document was read.
#pragma once

#include <array>
#include <optional>
#include <unordered_map>

#include "relicfs/store/clock.h"
#include "relicfs/tree/model/changes.h"

namespace relicfs {

// Nodes with neighbouring ids are kept together, since one save may change tens of millions.
class NodeDates {
 public:
  struct Date {
    Time time;
    // Whether it overrides a date that the format records.
    bool overrides = false;
  };

  void set(NodeId node, Date date) {
    Page& page = pages_[pageOf(node)];
    const auto bit = static_cast<std::uint16_t>(1U << node.index % pageLength);
    page.times[node.index % pageLength] = date.time;
    page.used |= bit;
    page.overriding = date.overrides ? page.overriding | bit : page.overriding & ~bit;
  }

  std::optional<Date> find(NodeId node) const {
    const auto page = pages_.find(pageOf(node));
    const std::size_t index = node.index % pageLength;
    if (page == pages_.end() || (page->second.used >> index & 1) == 0) return std::nullopt;
    return Date{page->second.times[index], (page->second.overriding >> index & 1) != 0};
  }
  bool empty() const { return pages_.empty(); }
  void clear() { pages_.clear(); }

 private:
  static constexpr std::size_t pageLength = 16;

  struct Page {
    std::array<Time, pageLength> times;
    std::uint16_t used = 0;
    std::uint16_t overriding = 0;
  };

  static NodeId pageOf(NodeId node) { return {node.role, node.owner, node.index / pageLength}; }

  std::unordered_map<NodeId, Page, NodeIdHash> pages_;
};

}  // namespace relicfs
