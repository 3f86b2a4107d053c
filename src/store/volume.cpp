#include "relicfs/store/volume.h"

#include <linux/magic.h>
#include <sys/vfs.h>

#include <algorithm>
#include <array>

#include "relicfs/store/mount_table.h"

namespace relicfs {
namespace {

Volume::Kind kindOf(std::uint32_t magic) {
  // The kernel's headers lack these numbers.
  constexpr std::uint32_t zfs = 0x2FC12FC1;
  constexpr std::uint32_t bcachefs = 0xCA451A4E;
  constexpr std::uint32_t jfs = 0x3153464A;
  constexpr std::uint32_t ntfs3 = 0x7366746E;
  constexpr std::uint32_t hfsPlus = 0x482B;
  constexpr auto local = std::to_array<std::uint32_t>(
      {EXT4_SUPER_MAGIC, XFS_SUPER_MAGIC, BTRFS_SUPER_MAGIC, TMPFS_MAGIC, RAMFS_MAGIC, OVERLAYFS_SUPER_MAGIC,
       F2FS_SUPER_MAGIC, REISERFS_SUPER_MAGIC, NILFS_SUPER_MAGIC, ISOFS_SUPER_MAGIC, SQUASHFS_MAGIC,
       UDF_SUPER_MAGIC, EROFS_SUPER_MAGIC_V1, ECRYPTFS_SUPER_MAGIC, zfs, bcachefs, jfs, ntfs3, hfsPlus});
  if (std::ranges::count(local, magic) != 0) return Volume::Kind::local;
  if (magic == MSDOS_SUPER_MAGIC || magic == EXFAT_SUPER_MAGIC) return Volume::Kind::fat;
  if (magic == NFS_SUPER_MAGIC) return Volume::Kind::nfs;
  return magic == CIFS_SUPER_MAGIC || magic == SMB2_SUPER_MAGIC ? Volume::Kind::smb : Volume::Kind::foreign;
}

bool sharesLocks(const Mount& mount) {
  const std::string local = mount.option("local_lock").value_or("none");
  return !mount.option("nolock") && !mount.option("nobrl") && local != "all" && local != "posix";
}

}  // namespace

Volume examineVolume(int descriptor, dev_t device) {
  struct statfs status{};
  Volume volume{::fstatfs(descriptor, &status) == 0 ? kindOf(static_cast<std::uint32_t>(status.f_type))
                                                    : Volume::Kind::foreign};
  if (!volume.isShared()) return volume;
  const std::vector<Mount> table = readMountTable();
  const auto mount = std::ranges::find(table, device, &Mount::device);
  if (mount == table.end()) return {volume.kind, false};
  volume.hasLocks =
      volume.kind == Volume::Kind::foreign ? mount->type.starts_with("fuseblk") : sharesLocks(*mount);
  volume.hasTwin = mount->type == "nfs4" && std::ranges::any_of(table, [&](const Mount& other) {
                     return other.type == "nfs4" && other.device != device &&
                            other.option("addr") == mount->option("addr");
                   });
  return volume;
}

std::string Volume::caveat() const {
  if (kind == Kind::fat)
    return "is on a FAT disk, which has no journal: a power cut, or pulling it out during a save, can damage "
           "it";
  if (!hasLocks) {
    return "is on a file system that keeps its locks to itself: a second writer elsewhere is not refused, "
           "and whichever saves later gets a conflict copy";
  }
  if (kind == Kind::smb)
    return "is on an SMB share: a save has to wait while another program has a file of it open";
  return {};
}

}  // namespace relicfs
