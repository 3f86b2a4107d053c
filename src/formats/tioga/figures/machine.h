// Runs an Interpress master. FIGURES.md describes the operators.
#pragma once

#include "canvas.h"

namespace relicfs::tioga::figures {

// `toPage` leads from the master's metres to the canvas. Throws Undrawable.
void runMaster(std::string_view master, const Matrix& toPage, Canvas& canvas, Allowance& allowance);

}  // namespace relicfs::tioga::figures
