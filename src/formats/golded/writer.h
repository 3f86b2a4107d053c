// Writes a model as the bytes of a registry.
#pragma once

#include "model.h"

namespace relicfs::golded {

std::string write(const Model& model);

}  // namespace relicfs::golded
