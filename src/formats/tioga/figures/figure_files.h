// Shows a document's figures as `.relicfs/figures/001.svg` and so on, and counts them for `check`.
#pragma once

#include "../model.h"
#include "relicfs/tree/model/document.h"

namespace relicfs::tioga::figures {

// What the document adds to `.relicfs/`: the folder of figures, if it has or had any.
FolderPtr makeAnnex(const Model& model);
// Adds nothing for a document without figures.
void addToReport(const Model& model, Report& report);

}  // namespace relicfs::tioga::figures
