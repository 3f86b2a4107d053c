#include "relicfs/mount/client.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/inotify.h>
#include <sys/mman.h>
#include <sys/statvfs.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstring>
#include <memory>
#include <thread>

#include "fusermount.h"
#include "protocol.h"
#include "relicfs/store/bytes.h"
#include "relicfs/store/disk.h"
#include "relicfs/store/mount_table.h"
#include "relicfs/tree/model/error.h"

namespace relicfs {
namespace {

// The relicfs mount that holds a path; none if another file system does.
std::optional<Mount> ourMountHolding(const std::string& path) {
  const std::vector<Mount> table = readMountTable();
  if (table.empty()) throw Error(ENOENT, "cannot read the table of mounts");
  const Mount* mount = mountHolding(table, path);
  return mount != nullptr && mount->type == ourMountType ? std::optional(*mount) : std::nullopt;
}

// What one call on a daemon has brought.
struct Call {
  int code = 0;
  protocol::Answer answer{};
  protocol::Namespace processes{};
};

// `ends` is an inotify descriptor that is to learn of the file system's end, or -1.
void call(const Mount& mount, unsigned request, int ends, Call& result) {
  const Descriptor top(::open(mount.point.c_str(), O_RDONLY | O_CLOEXEC));
  result.code = top && ::ioctl(top.number(), request, &result.answer) == 0 ? 0 : errno;
  if (result.code != 0 || ends < 0) return;
  ::ioctl(top.number(), protocol::whereAreYou, &result.processes);
  if (::inotify_add_watch(ends, mount.point.c_str(), IN_UNMOUNT) < 0) result.processes = {};
}

// The kernel keeps even root out of a user's mount, so a child asks as that user.
void callAsOwner(const Mount& mount, unsigned request, int ends, Call& result) {
  const auto user = parseDigits<uid_t>(mount.option("user_id").value_or(""));
  const auto group = parseDigits<gid_t>(mount.option("group_id").value_or(""));
  void* shared = ::mmap(nullptr, sizeof result, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (shared == MAP_FAILED) return;
  Call& brought = *new (shared) Call(result);
  if (const pid_t child = user && group ? ::fork() : -1; child == 0) {
    if (::setresgid(*group, *group, *group) == 0 && ::setresuid(*user, *user, *user) == 0)
      call(mount, request, ends, brought);
    ::_exit(0);
  } else if (child > 0) {
    ::waitpid(child, nullptr, 0);
  }
  result = brought;
  ::munmap(shared, sizeof result);
}

Call ask(const Mount& mount, unsigned request, int ends = -1) {
  Call result;
  call(mount, request, ends, result);
  if (result.code == EACCES && ::geteuid() == 0) callAsOwner(mount, request, ends, result);
  const int code = result.code;
  if (code == 0) return result;
  if (code == EACCES || code == EPERM) throw Error(code, "it is another user's mount");
  if (code == ENOTCONN || code == ECONNABORTED)
    throw Error(code, "its daemon has ended; relicfs unmount clears it");
  throw Error(code, "{}", std::strerror(code));
}

Answer toAnswer(const protocol::Answer& raw) {
  Answer answer{.troubled = raw.troubled != 0, .originals = protocol::textOf(raw.originals)};
  for (std::string_view rest(raw.problems, ::strnlen(raw.problems, sizeof raw.problems)); !rest.empty();) {
    answer.problems.emplace_back(takeUntil(rest, '\n'));
  }
  return answer;
}

bool becomesReady(const Descriptor& descriptor, std::chrono::milliseconds patience) {
  pollfd ready{descriptor.number(), POLLIN, 0};
  return ::poll(&ready, 1, static_cast<int>(patience.count())) > 0;
}

// One try at ending a mount. Throws EBUSY.
Answer saveAndDetach(const Mount& mount) {
  using namespace std::chrono_literals;
  const Descriptor ends(::inotify_init1(IN_CLOEXEC));
  const Call last = ask(mount, protocol::prepareEnd, ends.number());
  Answer answer = toAnswer(last.answer);
  if (last.answer.wouldLose != 0) {
    throw Error(EIO, "{}; it stays mounted",
                answer.problems.empty() ? "edits would be lost" : answer.problems.back());
  }
  // In another namespace, its number is a stranger's.
  const bool isNear = last.processes == protocol::ownNamespace();
  const Descriptor daemon(isNear ? static_cast<int>(::syscall(SYS_pidfd_open, last.answer.process, 0)) : -1);
  detachMount(mount.point, false);
  if (last.processes != protocol::Namespace() && !becomesReady(ends, 500ms)) {
    answer.problems.emplace_back(
        fmt::format("{}the daemon goes on, since the tree is also mounted elsewhere, as by a bind mount or "
                    "in a container",
                    answer.troubled ? "" : "everything is saved; "));
  } else if (daemon) {
    becomesReady(daemon, 30s);
  }
  return answer;
}

}  // namespace

MountState mountStateOf(const std::string& mountPoint) {
  if (ourMountHolding(mountPoint).value_or(Mount()).point != mountPoint) return MountState::none;
  // Unlike stat, this is never answered from the cache.
  struct statvfs status{};
  const bool dead =
      ::statvfs(mountPoint.c_str(), &status) != 0 && (errno == ENOTCONN || errno == ECONNABORTED);
  return dead ? MountState::dead : MountState::live;
}

void clearDeadMount(const std::string& mountPoint) { detachMount(mountPoint, true); }

Answer syncMount(const std::string& path) {
  const auto mount = ourMountHolding(path);
  if (!mount) throw Error(EINVAL, "relicfs is not mounted there");
  return toAnswer(ask(*mount, protocol::sync).answer);
}

// An editor or a terminal that has just been closed holds on to its folder for a moment. It may also save
// once more, so each try asks anew.
Answer unmount(const std::string& mountPoint) {
  using namespace std::chrono_literals;
  const auto mount = ourMountHolding(mountPoint);
  if (!mount || mount->point != mountPoint) throw Error(EINVAL, "relicfs is not mounted there");
  const Clock clock;
  for (const Duration start = clock.elapsed();; std::this_thread::sleep_for(50ms)) {
    try {
      return saveAndDetach(*mount);
    } catch (const Error& error) {
      if (error.code() != EBUSY || clock.elapsed() - start >= 2s) throw;
    }
  }
}

}  // namespace relicfs
