// Works out what a saved text asks of the graph. Only the lines that differ from the text before, their
// neighbours in a dictionary and the lines with labels are parsed.
#pragma once

#include <deque>
#include <string_view>
#include <vector>

#include "../model.h"
#include "statement.h"

namespace relicfs::aqua {

// An entry that a line states.
struct Wanted {
  LineIndex line = noLine;
  // The entry whose place in the text it takes, if any.
  std::unique_ptr<const Entry> old;
  // Its name may be taken. A link's item is `none` while it has to be aimed, and so is that of its setter.
  Entry next;
  // The home that a link leads to, which is null for the top; or a setter's getter.
  const Wanted* target = nullptr;

  bool isAsBefore() const { return old && *old == next; }
};

struct Plan {
  // A folder comes before its entries.
  std::deque<Wanted> entries;
  std::vector<Entry> leaving;
  // New contents for things that stay.
  std::vector<std::pair<Ref, OwnedContent>> contents;
};

// Makes the new things, and changes nothing that the graph shows. Throws LineRefused.
Plan planText(Model& model, const NotatedLines& lines);

}  // namespace relicfs::aqua
