// Gives each node of the tree an id, by which edits report that it has changed.
#pragma once

#include <cstdint>

#include "dimensions.h"
#include "relicfs/tree/model/changes.h"

namespace relicfs::zigzag {

// What a node is. The comments give the `part` and `index` that tell nodes of one role apart.
enum class Role : std::uint8_t {
  top,
  home,
  cells,
  cell,   // index: the cell, as for the next nine
  alias,  // the link from a named cell's id to its name
  id,
  text,
  textLink,
  span,
  spanLink,
  accursed,
  neighbour,  // part: the slot
  step,       // part: see stepPart
  dimensions,
  dimension,  // part: the dimension, as for the next seven
  rank,       // index: the rank's label, as for the next four
  ring,
  outlineLink,
  outlineRank,  // the folder that holds a rank's outline
  outline,
  entry,         // index: the entry's token
  outlineRanks,  // the folder that holds a dimension's outlines
  outlines,
  scrolls,
  scroll,  // index: the scroll, as for the next two
  scrollText,
  scrollSpans,
  versions,
  version,  // index: the Version, as for the next three
  versionTime,
  versionChanges,
  versionSpace,
  annex,
  pasts,      // the folder that holds the past states
  previous,   // the link there to the state before the last
  pastAnnex,  // the link by which a past state's views have the paths of the present's
  spaceText,
  tables,
  tablesAcross,  // part: the number of its path, as for the next three
  tablesDown,
  table,       // index: the cell, as for the next three
  tableAlias,  // the link from a named cell's id to its name
  parameterList,
  parameterAlias,
  parameters,
  page,
};

constexpr std::uint32_t stepPart(Step step, bool forward) {
  return 2 * static_cast<std::uint32_t>(step) + (forward ? 1 : 0);
}

// `moment` is 0 in the present, and one more than the Version in a past state.
constexpr NodeId nodeId(Role role, std::uint64_t index = 0, std::uint32_t part = 0,
                        std::uint32_t moment = 0) {
  return {part << 8 | static_cast<std::uint32_t>(role), moment, index};
}

constexpr Role roleOf(NodeId id) { return static_cast<Role>(id.role & 0xFF); }
constexpr std::uint32_t partOf(NodeId id) { return id.role >> 8; }

}  // namespace relicfs::zigzag
