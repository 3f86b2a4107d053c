#include "relicfs/mount/daemon.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <syslog.h>
#include <unistd.h>

#include <cstdio>
#include <ctime>

#include "connection.h"
#include "heap.h"
#include "relicfs/tree/text/text.h"

namespace relicfs {
namespace {

void say(const std::string& line) { std::fprintf(stderr, "relicfs: %s\n", line.c_str()); }

void prepareProcess() {
  // A folder may hold many documents that keep files open.
  rlimit files{};
  if (::getrlimit(RLIMIT_NOFILE, &files) == 0) {
    files.rlim_cur = files.rlim_max;
    ::setrlimit(RLIMIT_NOFILE, &files);
  }
  ::tzset();
}

void leaveTerminal() {
  std::fflush(nullptr);
  ::setsid();
  const Descriptor nothing(::open("/dev/null", O_RDWR | O_CLOEXEC));
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) ::dup2(nothing.number(), stream);
}

// Saves for the last time, and says what did not reach its source.
int endMount(Workspace& workspace, bool unmounted, bool foreground) {
  WorkspaceLock lock(workspace.mutex);
  const Account account = workspace.end(lock, unmounted);
  for (const std::string& line : account.lines) {
    // In the foreground the log has said it already. Otherwise there may be nobody else to tell.
    if (!foreground && account.unsaved) ::syslog(LOG_USER | LOG_ERR, "%s", printable(line).c_str());
  }
  return account.troubled ? 1 : 0;
}

int runDaemon(const Settings& settings, const MountOptions& options, const std::function<void()>& ready) {
  Guard guard;
  heap::prepare();
  Disk disk;
  const Clock clock;
  // It holds the lock until the mount point is gone, so that the next mount does not lose its own.
  std::optional<Workspace> workspace;
  bool ownsMountPoint = options.ownsMountPoint;
  int status = 1;
  try {
    disk.prepareForMount(settings.source, settings.mountPoint);
    workspace.emplace(disk, clock, settings, [](LogKind /*kind*/, const std::string& line) { say(line); });
    if (settings.view == nullptr && workspace->formatOf(rootNumber).empty() && ::isatty(STDERR_FILENO) != 0)
      say(fmt::format("each document shows as a tree of folders; to search them, mount with -o view={}",
                      textView.name));
    // The daemon that this one has just waited for may have removed it.
    if (options.choseMountPoint && ::mkdir(settings.mountPoint.c_str(), ACCESSPERMS) == 0)
      ownsMountPoint = true;
    const sigset_t endingSignals = Connection::blockSignals(options.foreground);
    prepareProcess();
    Connection connection(*workspace, options, guard);
    if (::chdir("/") != 0) throw Error(errno, "cannot leave the working folder");
    ready();
    const bool unmounted = connection.serve(endingSignals);
    status = endMount(*workspace, unmounted, options.foreground);
  } catch (...) {
    say(printable(fmt::format("cannot mount {}: {}", options.sourceAsTyped, currentError().what())));
  }
  if (ownsMountPoint) ::rmdir(settings.mountPoint.c_str());
  return status;
}

}  // namespace

int mountSource(const Settings& settings, const MountOptions& options,
                const std::function<void()>& announce) {
  if (options.foreground) return runDaemon(settings, options, announce);
  Descriptor reader;
  Descriptor writer;
  std::tie(reader, writer) = makePipe();
  std::fflush(nullptr);
  const pid_t child = ::fork();
  if (child < 0) throw Error(errno, "cannot start a process");
  if (child == 0) {
    // The caller's other open files would stay open for as long as the mount.
    reader = {};
    ::close_range(STDERR_FILENO + 1, writer.number() - 1, 0);
    ::close_range(writer.number() + 1, ~0U, 0);
    return runDaemon(settings, options, [&] {
      leaveTerminal();
      if (::write(writer.number(), "", 1) == 1) writer = {};
    });
  }
  writer = {};
  char ready = 0;
  if (::read(reader.number(), &ready, 1) == 1) {
    announce();
    return 0;
  }
  int status = 0;
  ::waitpid(child, &status, 0);
  if (WIFSIGNALED(status))
    say(fmt::format("cannot mount {}: ended by signal {}", printable(options.sourceAsTyped),
                    WTERMSIG(status)));
  return 1;
}

}  // namespace relicfs
