// Says of a document what the other pages of a site need to know.
#pragma once

#include "../model.h"
#include "relicfs/tree/page/site_map.h"

namespace relicfs::tioga::references {

inline std::string fileOfModule(std::string_view module) { return std::string(module) + ".mesa"; }

// `name` is that of its file, without a version.
Synopsis synopsisOf(const Model& model, std::string_view name);

}  // namespace relicfs::tioga::references
