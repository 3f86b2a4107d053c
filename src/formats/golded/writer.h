#pragma once

#include "model.h"

namespace relicfs::golded {

// Appends a number as the file holds it.
void appendNumber(std::string& bytes, std::uint32_t number);

std::string write(const Model& model);

}  // namespace relicfs::golded
