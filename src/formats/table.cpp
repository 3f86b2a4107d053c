// Lists the formats, with a row for each. The build declares them in all.h, from the folders beside this
// file.
#include "relicfs/formats/table.h"

#include "relicfs/formats/all.h"

namespace relicfs {

std::span<const Format* const> formats() {
  static const Format* const table[] = {
      &golded::format(), &tioga::format(), &zigzag::format(), &xpat::format(), &aqua::format(),
  };
  return table;
}

}  // namespace relicfs
