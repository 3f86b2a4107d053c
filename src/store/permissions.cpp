#include "relicfs/store/permissions.h"

#include <grp.h>
#include <linux/posix_acl.h>
#include <pwd.h>
#include <unistd.h>

#include <algorithm>
#include <set>

#include "relicfs/store/bytes.h"

namespace relicfs {
namespace {

constexpr int groupShift = 3;

// One line of an access list.
struct Grant {
  std::uint16_t tag;
  mode_t bits;
  std::uint32_t id;
};

// What a file grants to named users and to groups, its own group included, each within the mask.
std::vector<Grant> grantsOf(Disk& disk, const std::string& path, const FileInfo& file) {
  constexpr std::size_t headerSize = 4;
  constexpr std::size_t lineSize = 8;
  const mode_t mask = (file.mode & S_IRWXG) >> groupShift;
  const std::string list = disk.accessList(path);
  if (list.empty()) return {{ACL_GROUP, mask, file.group}};
  std::vector<Grant> grants;
  for (std::size_t at = headerSize; at + lineSize <= list.size(); at += lineSize) {
    const auto tag = loadNumber<std::uint16_t>(&list[at], ByteOrder::little);
    const mode_t bits = loadNumber<std::uint16_t>(&list[at + 2], ByteOrder::little) & mask;
    if (tag == ACL_GROUP_OBJ) grants.push_back({ACL_GROUP, bits, file.group});
    if (tag == ACL_USER || tag == ACL_GROUP)
      grants.push_back({tag, bits, loadNumber(&list[at + 4], ByteOrder::little)});
  }
  return grants;
}

std::set<gid_t> groupsOf(uid_t user) {
  std::vector<char> buffer(1 << 16);
  passwd entry{};
  passwd* found = nullptr;
  if (::getpwuid_r(user, &entry, buffer.data(), buffer.size(), &found) != 0 || found == nullptr) return {};
  std::vector<gid_t> groups(NGROUPS_MAX);
  int count = NGROUPS_MAX;
  if (::getgrouplist(entry.pw_name, entry.pw_gid, groups.data(), &count) < 0) return {entry.pw_gid};
  return {groups.begin(), groups.begin() + count};
}

}  // namespace

Audience Audience::seenAs(gid_t other) const {
  if (other == group) return *this;
  const mode_t both = bits & bits >> groupShift;
  return {other, both << groupShift | both};
}

void Audience::requireOf(const Audience& other, mode_t wanted) {
  const mode_t allowed = other.seenAs(group).bits;
  if ((allowed >> groupShift & wanted) != wanted) bits &= ~S_IRWXG;
  if ((allowed & wanted) != wanted) bits &= ~S_IRWXO;
}

Audience audienceOf(Disk& disk, const std::string& path, const FileInfo& file) {
  // The file's owner counts as one of the others in a mount, and so does whoever an access list names.
  mode_t inGroup = (file.mode & S_IRWXU) >> 2 * groupShift;
  mode_t outside = inGroup & file.mode;
  for (const Grant& grant : grantsOf(disk, path, file)) {
    const bool isOwnGroup = grant.tag == ACL_GROUP && grant.id == file.group;
    if (isOwnGroup || grant.tag == ACL_USER) inGroup &= grant.bits;
    if (!isOwnGroup) outside &= grant.bits;
  }
  return {file.group, inGroup << groupShift | outside};
}

bool makerMayWrite(Disk& disk, const std::string& madePath, const FileInfo& made, const std::string& path,
                   const FileInfo& file) {
  if (made.owner == 0 || made.owner == file.owner) return true;
  if (made.owner == ::geteuid()) return disk.mayWrite(path);
  std::set<gid_t> groups = groupsOf(made.owner);
  // A new file's group is one of its maker's, unless the folder hands its own group to all comers.
  const FileInfo folder = disk.info(parentPath(madePath)).value_or(FileInfo());
  if ((folder.mode & S_ISGID) == 0 || (folder.mode & S_IWOTH) == 0) groups.insert(made.group);
  std::optional<mode_t> byGroup;
  for (const Grant& grant : grantsOf(disk, path, file)) {
    if (grant.tag == ACL_USER && grant.id == made.owner) return (grant.bits & S_IWOTH) != 0;
    if (grant.tag == ACL_GROUP && groups.contains(grant.id)) byGroup = byGroup.value_or(0) | grant.bits;
  }
  return (byGroup.value_or(file.mode) & S_IWOTH) != 0;
}

bool canGiveOwner(const FileInfo& file) {
  return ::geteuid() == 0 ||
         (file.owner == ::geteuid() && (file.group == ::getegid() || ::group_member(file.group) != 0));
}

}  // namespace relicfs
