// Decides, before a page is set, what each node becomes in it, and which nodes form one listing or one table.
#pragma once

#include "../model.h"
#include "../style/cascade.h"
#include "../style/columns.h"
#include "page_style.h"

namespace relicfs::tioga {

struct PlannedNode {
  // A line is a node of a listing.
  enum class Form : std::uint8_t { paragraph, heading, line, artwork };

  Index index = 0;
  std::uint16_t depth = 0;
  Form form = Form::paragraph;
  bool hasChildren = false;
  // Whether it and all below it are lines, so that one listing can hold them.
  bool isAllLines = false;
  bool hasColumns = false;
  // How many nodes, from this one on, share their columns; 0 unless it is the first of them.
  std::uint32_t tableLength = 0;
  PageStyle page{""};
  style::NodeStyle style;
};

// Every node in order, the root included.
std::vector<PlannedNode> planPage(const Model& model);
// `table` has the nodes that share their columns.
style::Columns columnsOf(const Model& model, std::span<const PlannedNode> table);

}  // namespace relicfs::tioga
