// Talks to the daemon of a mount, for `sync` and `unmount`. Paths are absolute, and failures throw Error.
#pragma once

#include <string>
#include <vector>

namespace relicfs {

// What a daemon has to say about its edits.
struct Answer {
  // Whether some edit is not in its source.
  bool troubled = false;
  std::vector<std::string> problems;
  // Where the sources are kept as they were before their first saves; empty if none is.
  std::string originals;
};

enum class MountState { none, live, dead };
// Whether relicfs is mounted exactly there, and whether its daemon still runs.
MountState mountStateOf(const std::string& mountPoint);
// Removes a mount whose daemon has died.
void clearDeadMount(const std::string& mountPoint);

// Waits until every accepted edit is durable. `path` is anywhere in the mount.
Answer syncMount(const std::string& path);
// Syncs, unmounts, and waits for the daemon to end. Refuses if that would lose a document's edits, or if the
// mount stays busy for two seconds.
Answer unmount(const std::string& mountPoint);

}  // namespace relicfs
