// Tells a table whose fields are parted by something else than tabs. Saved as it is, it would put each row
// into its first cell and cut the other cells off.
#pragma once

#include "fields.h"

namespace relicfs::zigzag {

// `old` has the texts of the table's rows now. Throws Refused, with the line.
void refuseOtherSeparators(const std::vector<Texts>& old, const std::vector<Row>& saved);

}  // namespace relicfs::zigzag
