// Says how the formats, looks and properties of two documents differ.
#pragma once

#include "relicfs/tree/compare/difference.h"
#include "relicfs/tree/model/document.h"

namespace relicfs::tioga {

void compareStyles(Document& before, Document& after, const DifferenceVisitor& visit);

}  // namespace relicfs::tioga
