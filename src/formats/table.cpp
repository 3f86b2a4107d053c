// Lists the formats, with a row for each.
#include "relicfs/formats/table.h"

#include "relicfs/formats/aqua.h"
#include "relicfs/formats/golded.h"
#include "relicfs/formats/tioga.h"
#include "relicfs/formats/xpat.h"
#include "relicfs/formats/zigzag.h"

namespace relicfs {

std::span<const Format* const> formats() {
  static const Format* const table[] = {
      &golded::format(), &tioga::format(), &zigzag::format(), &xpat::format(), &aqua::format(),
  };
  return table;
}

}  // namespace relicfs
