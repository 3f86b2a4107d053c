// Prints a whole graph in the lines that statement.h describes, with each dictionary's slots in their order.
#pragma once

#include <bitset>
#include <string>
#include <vector>

#include "../model.h"
#include "statement.h"

namespace relicfs::aqua {

// What stands behind a line.
struct ShownLine {
  // Its entry. The line of a blob's bytes has none.
  Ref owner = none;
  Ref place = none;
  // Which of instructionKeys it holds itself.
  std::bitset<instructionKeys.size()> fields;
  // Whether it, or a line below it, has a label.
  bool hasLabels = false;
};

// `lines`, if given, gets one for each LineIndex.
std::string showGraph(const Model& model, std::vector<ShownLine>* lines = nullptr);

}  // namespace relicfs::aqua
