#include "fence.h"

#include <fcntl.h>
#include <poll.h>

#include <algorithm>

#include "relicfs/store/bytes.h"

namespace relicfs {
namespace {

// The folders that a stacked file system, such as bindfs or an overlay, says that it is made from.
std::vector<std::string> backingOf(const Mount& mount) {
  const std::string list = mount.isFuse() ? mount.source.substr(mount.source.find('#') + 1)
                                          : mount.option("lowerdir").value_or("");
  std::vector<std::string> paths;
  for (std::string_view rest = list; rest.starts_with('/');) paths.emplace_back(takeUntil(rest, ':'));
  return paths;
}

}  // namespace

Fence::Fence(const std::string& source, std::string mountPoint)
    : mountPoint_(std::move(mountPoint)), changes_(::open("/proc/self/mountinfo", O_RDONLY | O_CLOEXEC)) {
  const std::vector<Mount> table = readMountTable();
  for (const Mount& mount : table) {
    older_.insert(mount.device);
    if (isWithin(source, mount.point) || isWithin(mountPoint_, mount.point)) needed_.insert(mount.device);
  }
  barred_ = choose(table);
}

bool Fence::mayWaitForUs(const Mount& mount, const std::vector<Mount>& table) const {
  if (mount.type == ourMountType) return true;
  if (!mount.isFuse() && mount.type != "overlay") return false;
  const std::vector<std::string> backing = backingOf(mount);
  // One that does not say what it is made from can only be made from our tree if it came later. A colon is
  // the mark of a remote one, such as sshfs.
  if (backing.empty())
    return mount.isFuse() && !older_.contains(mount.device) && mount.source.find(':') == std::string::npos;
  return std::ranges::any_of(backing, [&](const std::string& path) {
    const auto overlaps = [&](const std::string& point) {
      return isWithin(path, point) || isWithin(point, path);
    };
    return overlaps(mountPoint_) || std::ranges::any_of(table, [&](const Mount& other) {
             return other.isFuse() && other.device != mount.device && overlaps(other.point);
           });
  });
}

std::vector<std::string> Fence::choose(const std::vector<Mount>& table) const {
  std::vector<std::string> points;
  for (const Mount& mount : table) {
    // The daemon sees beneath its own mount point.
    if (mount.point == mountPoint_ || needed_.contains(mount.device)) continue;
    if (mayWaitForUs(mount, table)) points.push_back(joinPath(mount.point, ""));
  }
  return points;
}

bool Fence::bars(const std::string& path) {
  const std::scoped_lock guard(mutex_);
  pollfd table{changes_.number(), POLLPRI, 0};
  if (::poll(&table, 1, 0) > 0) {
    barred_ = choose(readMountTable());
    ++changeCount_;
  }
  return std::ranges::any_of(barred_, [&](std::string_view folder) {
    return path.starts_with(folder) || path == folder.substr(0, folder.size() - 1);
  });
}

}  // namespace relicfs
