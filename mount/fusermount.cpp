#include "fusermount.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/mount.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <cstring>
#include <vector>

#include "relicfs/store/bytes.h"
#include "relicfs/store/disk.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"

namespace relicfs {
namespace {

// Runs a program and returns what it wrote to standard error if it failed, or nothing.
std::optional<std::string> complaintOf(std::vector<std::string> words) {
  auto [reader, writer] = makePipe();
  std::vector<char*> arguments;
  arguments.reserve(words.size() + 1);
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  ::posix_spawn_file_actions_init(&actions);
  ::posix_spawn_file_actions_adddup2(&actions, writer.number(), STDERR_FILENO);
  std::string plainMessages = "LC_ALL=C";
  char* environment[] = {plainMessages.data(), nullptr};
  pid_t child = 0;
  const int failure = ::posix_spawn(&child, arguments[0], &actions, nullptr, arguments.data(), environment);
  ::posix_spawn_file_actions_destroy(&actions);
  if (failure != 0) return std::strerror(failure);
  writer = {};
  std::string text;
  char buffer[512];
  for (ssize_t count = 0; (count = ::read(reader.number(), buffer, sizeof buffer)) > 0;)
    text.append(buffer, count);
  int status = 0;
  return ::waitpid(child, &status, 0) == child && status == 0 ? std::nullopt
                                                              : std::optional<std::string>(trim(text));
}

}  // namespace

std::string findFusermount() {
  const char* path = std::getenv("PATH");
  const std::string folders = fmt::format("/usr/bin:/bin:{}", path != nullptr ? path : "");
  for (std::string_view rest = folders; !rest.empty();) {
    std::string program = fmt::format("{}/fusermount3", takeUntil(rest, ':'));
    if (::access(program.c_str(), X_OK) == 0) return program;
  }
  throw Error(
      ENOENT,
      "fusermount3 is missing; install the package fuse3 (cat, edit, dump, unpack and pack work without it)");
}

void detachMount(const std::string& mountPoint, bool lazily) {
  if (::umount2(mountPoint.c_str(), UMOUNT_NOFOLLOW | (lazily ? MNT_DETACH : 0)) == 0) return;
  const std::optional<std::string> complaint =
      errno == EPERM ? complaintOf({findFusermount(), lazily ? "-uz" : "-u", "--", mountPoint})
                     : std::strerror(errno);
  if (!complaint) return;
  if (complaint->find("/etc/mtab") != std::string::npos) {
    throw Error(ENOENT, "fusermount3 needs /etc/mtab; as root, run: ln -s ../proc/self/mounts /etc/mtab");
  }
  if (complaint->find("busy") == std::string::npos) throw Error(EPERM, "{}", *complaint);
  throw Error(EBUSY, "it is busy; close its files and leave its folders (fuser -vm shows who has them)");
}

}  // namespace relicfs
