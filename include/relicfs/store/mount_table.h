// This process's table of mounts, as the kernel gives it. Reading it touches none of the mounted file
// systems, so it is safe even where one of them hangs.
#pragma once

#include <sys/types.h>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace relicfs {

constexpr std::string_view ourMountType = "fuse.relicfs";

struct Mount {
  int id = 0;
  dev_t device = 0;
  std::string point;
  // Such as "ext4" or "fuse.sshfs".
  std::string type;
  std::string source;
  // Those of the file system, parted by commas.
  std::string options;

  bool isFuse() const { return type == "fuse" || type.starts_with("fuse."); }
  // The value of an option, which is empty for a plain flag. None if it is not set.
  std::optional<std::string> option(std::string_view name) const;
};

// In the order in which they were mounted. Empty where /proc is missing.
std::vector<Mount> readMountTable();
// The same from the text of a mountinfo file.
std::vector<Mount> parseMountTable(std::string_view text);

// The mount that a path without symlinks leads into, or null.
const Mount* mountHolding(const std::vector<Mount>& table, std::string_view path);

}  // namespace relicfs
