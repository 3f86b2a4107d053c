#pragma once

#include <string>

#include "model.h"
#include "numbering.h"

namespace relicfs::aqua {

// Which use of a shared object holds its definition.
enum class Defining : std::uint8_t {
  // The first, except that the source's forward references stay.
  asRead,
  // The first, as the original needs it.
  atFirstUse,
  // Its home, with forward references before it.
  atHome,
};

// The file for a model. If `defining` leaves an object undefined or nests it too deeply, the next way is
// taken.
std::string write(Model& model, Numbering& numbering, Defining defining = Defining::asRead);

}  // namespace relicfs::aqua
