// Words what `relicfs open` says on a terminal: what it has found, what to try first, and how to unmount.
#pragma once

#include <string>

#include "relicfs/workspace/settings.h"

namespace relicfs::cli {

// It looks at the source by itself, and only for a moment. The paths are as the user would type them. It is
// empty for a source that cannot be read, of which mounting says the cause.
std::string welcomeTo(const Settings& settings, const std::string& source, const std::string& mountPoint);

}  // namespace relicfs::cli
