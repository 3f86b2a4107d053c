// Starts the daemon of a mount.
#pragma once

#include <sys/types.h>

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "relicfs/workspace/settings.h"

namespace relicfs {

// How a mount appears to the system.
struct MountOptions {
  // For messages.
  std::string sourceAsTyped;
  bool foreground = false;
  // Whether the mount point is ours to make, and whether it was made for this mount and goes with it.
  bool choseMountPoint = false;
  bool ownsMountPoint = false;
  // Who may come in besides its owner.
  enum class Guests : std::uint8_t { none, root, all };
  Guests guests = Guests::none;
  std::optional<uid_t> owner;
  std::optional<gid_t> group;
  // If it is not given, guests may read what the sources' own modes let them.
  std::optional<mode_t> umask;
  bool followsLinks = true;
  unsigned largestRead = 0;
  // For libfuse, one each.
  std::vector<std::string> fuse;
};

// Mounts a source. Returns once the tree is usable, or in the foreground once the mount has ended, with the
// exit status. `announce` is called when it is usable. Says on standard error what goes wrong.
int mountSource(const Settings& settings, const MountOptions& options, const std::function<void()>& announce);

}  // namespace relicfs
