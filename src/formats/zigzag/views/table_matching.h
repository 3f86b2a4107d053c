// Decides which cell each field of a saved table stands for. A spreadsheet pads short rows and drops blank
// margins, and neither counts as an edit.
#pragma once

#include <vector>

#include "../model.h"
#include "fields.h"
#include "relicfs/tree/match/discards.h"
#include "tables.h"

namespace relicfs::zigzag {

// One row of a saved table.
struct MatchedRow {
  // Its fields, without padding.
  Row saved;
  // The cells that the row had; none if it is new.
  std::vector<Cell> old;
  // The cell of each field; `noCell` for a new one.
  std::vector<Cell> cells;
};

struct MatchedTable {
  std::vector<MatchedRow> rows;
  // What Discards::note needs once the save has been made.
  Outline oldLines;
  Discards::Items keptStarts;
};

// `starts` are the first cells of the rows that the table has now. A row that an earlier save took out gets
// its cells back. Throws Refused if the text is the table with other separators.
MatchedTable matchTable(View& view, const Axes& axes, const std::vector<Cell>& starts,
                        std::vector<Row> saved);

}  // namespace relicfs::zigzag
