#include "relicfs/mount/sources.h"

#include <fcntl.h>
#include <unistd.h>

#include <cstring>

#include "protocol.h"
#include "relicfs/store/bytes.h"
#include "relicfs/store/disk.h"
#include "relicfs/store/mount_table.h"
#include "relicfs/tree/model/error.h"

namespace relicfs {
namespace {

bool isOwnMount(const Mount& mount) {
  return mount.type == ourMountType && mount.option("user_id") == std::to_string(::geteuid());
}

protocol::Errand errandFor(const std::string& path) {
  protocol::Errand errand{};
  if (path.size() >= sizeof errand.path) throw Error(ENAMETOOLONG, "its path is too long");
  path.copy(errand.path, path.size());
  return errand;
}

// The errno of the call itself, or 0.
int sendErrand(const std::string& mountPoint, unsigned request, protocol::Errand& errand) {
  const Descriptor top(::open(mountPoint.c_str(), O_RDONLY | O_CLOEXEC));
  if (!top || ::ioctl(top.number(), request, &errand) != 0) return errno;
  if (errand.code != 0) throw Error(errand.code, "{}", protocol::textOf(errand.text));
  return 0;
}

}  // namespace

std::string sourceBehind(const std::string& path) {
  const std::vector<Mount> table = readMountTable();
  const Mount* mount = mountHolding(table, path);
  if (mount == nullptr || mount->type != ourMountType) return path;
  protocol::Errand errand = errandFor(path == mount->point ? "" : relativePath(mount->point, path));
  const int code = sendErrand(mount->point, protocol::findSource, errand);
  if (code == 0) return protocol::textOf(errand.path);
  throw Error(code, "{}; name the source itself",
              code == ENOTTY                    ? "it is in a mount of an earlier release"
              : code == EACCES || code == EPERM ? "it is in another user's mount"
                                                : "it is in a mount whose daemon has ended");
}

std::vector<std::string> mountsShowing(const std::string& path) {
  std::vector<std::string> points;
  for (const Mount& mount : readMountTable()) {
    if (!isOwnMount(mount)) continue;
    std::string source = mount.source;
    // With fsname=, only the daemon knows.
    if (!source.starts_with('/')) {
      protocol::Errand errand = errandFor("");
      if (sendErrand(mount.point, protocol::findSource, errand) != 0) continue;
      source = protocol::textOf(errand.path);
    }
    if (isWithin(path, source) || isWithin(source, path)) points.push_back(mount.point);
  }
  return points;
}

std::optional<Restored> restoreThrough(const std::string& mountPoint, const RestoreRequest& request) {
  protocol::Errand errand = errandFor(request.source);
  request.stateRoot.copy(errand.text, sizeof errand.text - 1);
  errand.number = request.number;
  errand.insists = request.insists ? 1 : 0;
  // A daemon that has died holds no lock, and one of an earlier release will be named as its holder.
  if (sendErrand(mountPoint, protocol::restore, errand) != 0 || errand.isDone == 0) return std::nullopt;
  Restored restored{errand.hasChanged != 0};
  const std::string notes = protocol::textOf(errand.text);
  for (std::string_view rest = notes; !rest.empty();) restored.notes.emplace_back(takeUntil(rest, '\n'));
  return restored;
}

}  // namespace relicfs
