// Unmounts, for ordinary users through the program fusermount3.
#pragma once

#include <string>

namespace relicfs {

// The path of the program through which ordinary users mount. Throws Error, saying how to get it.
std::string findFusermount();

// Unmounts as root can, or else through that program. A lazy unmount succeeds while files are open. Throws
// Error.
void detachMount(const std::string& mountPoint, bool lazily);

}  // namespace relicfs
