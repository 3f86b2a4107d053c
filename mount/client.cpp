#include "relicfs/mount/client.h"

#include <fcntl.h>
#include <mntent.h>
#include <poll.h>
#include <sys/statvfs.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cstring>
#include <memory>
#include <thread>

#include "fusermount.h"
#include "protocol.h"
#include "relicfs/store/bytes.h"
#include "relicfs/store/disk.h"
#include "relicfs/tree/error.h"

namespace relicfs {
namespace {

// The mount point of the relicfs mount that holds a path; empty if another file system does.
std::string mountHolding(const std::string& path) {
  const std::unique_ptr<FILE, int (*)(FILE*)> table(::setmntent("/proc/self/mounts", "re"), ::endmntent);
  if (!table) throw Error(errno, "cannot read the table of mounts");
  std::string deepest;
  bool ours = false;
  mntent entry{};
  std::vector<char> buffer(1 << 16);
  while (::getmntent_r(table.get(), &entry, buffer.data(), static_cast<int>(buffer.size())) != nullptr) {
    const std::string point = entry.mnt_dir;
    if (point.size() < deepest.size() || !isWithin(path, point)) continue;
    deepest = point;
    ours = std::string_view(entry.mnt_type) == "fuse.relicfs";
  }
  return ours ? deepest : "";
}

protocol::Answer ask(const std::string& mountPoint, unsigned request) {
  protocol::Answer answer{};
  const Descriptor folder(::open(mountPoint.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (folder && ::ioctl(folder.number(), request, &answer) == 0) return answer;
  const int code = errno;
  if (code == EACCES || code == EPERM) throw Error(code, "it is another user's mount");
  if (code == ENOTCONN || code == ECONNABORTED)
    throw Error(code, "its daemon has ended; relicfs unmount clears it");
  throw Error(code, "{}", std::strerror(code));
}

Answer toAnswer(const protocol::Answer& raw) {
  Answer answer{.troubled = raw.troubled != 0,
                .originals = {raw.originals, ::strnlen(raw.originals, sizeof raw.originals)}};
  for (std::string_view rest(raw.problems, ::strnlen(raw.problems, sizeof raw.problems)); !rest.empty();) {
    answer.problems.emplace_back(takeUntil(rest, '\n'));
  }
  return answer;
}

// A daemon whose mount has been taken away.
struct Ending {
  Answer answer;
  pid_t process;
  Descriptor handle;
};

// An editor or a terminal that has just been closed holds on to its folder for a moment. It may also save
// once more, so each try asks anew.
Ending endWhenIdle(const std::string& mountPoint) {
  using namespace std::chrono_literals;
  const Clock clock;
  for (const Duration start = clock.elapsed();; std::this_thread::sleep_for(50ms)) {
    const protocol::Answer raw = ask(mountPoint, protocol::prepareEnd);
    Answer answer = toAnswer(raw);
    if (raw.wouldLose != 0) {
      throw Error(EIO, "{}; it stays mounted",
                  answer.problems.empty() ? "edits would be lost" : answer.problems.back());
    }
    Descriptor handle(static_cast<int>(::syscall(SYS_pidfd_open, raw.process, 0)));
    try {
      detachMount(mountPoint, false);
      return {std::move(answer), raw.process, std::move(handle)};
    } catch (const Error& error) {
      if (error.code() != EBUSY || clock.elapsed() - start >= 2s) throw;
    }
  }
}

}  // namespace

MountState mountStateOf(const std::string& mountPoint) {
  if (mountHolding(mountPoint) != mountPoint) return MountState::none;
  // Unlike stat, this is never answered from the cache.
  struct statvfs status{};
  const bool dead =
      ::statvfs(mountPoint.c_str(), &status) != 0 && (errno == ENOTCONN || errno == ECONNABORTED);
  return dead ? MountState::dead : MountState::live;
}

void clearDeadMount(const std::string& mountPoint) { detachMount(mountPoint, true); }

Answer syncMount(const std::string& path) {
  const std::string mountPoint = mountHolding(path);
  if (mountPoint.empty()) throw Error(EINVAL, "relicfs is not mounted there");
  return toAnswer(ask(mountPoint, protocol::sync));
}

Answer unmount(const std::string& mountPoint) {
  // Everything is saved by then, so a daemon that stays is serving a second mount of the same tree.
  constexpr int longestWait = 30'000;
  if (mountHolding(mountPoint) != mountPoint) throw Error(EINVAL, "relicfs is not mounted there");
  auto [answer, process, daemon] = endWhenIdle(mountPoint);
  pollfd ending{daemon.number(), POLLIN, 0};
  if (daemon && ::poll(&ending, 1, longestWait) == 0) {
    answer.problems.push_back(
        fmt::format("process {} goes on, since the tree is also mounted elsewhere", process));
  }
  return answer;
}

}  // namespace relicfs
