#include "connection.h"

#include <fcntl.h>
#include <sys/mount.h>
#include <unistd.h>

#include <csignal>
#include <cstdarg>
#include <cstdlib>
#include <cstring>

#include "fusermount.h"
#include "heap.h"
#include "relicfs/tree/text/text.h"
#include "spinner.h"

namespace relicfs {
namespace {

// The request thread sends this to say that it has ended, and gets the other to make it end.
constexpr int endedSignal = SIGUSR1;
constexpr int wakeSignal = SIGUSR2;

// libfuse's latest complaint, to go into our one message.
std::string& fuseComplaint() {
  thread_local std::string complaint;
  return complaint;
}

__attribute__((format(printf, 2, 0))) void onFuseMessage(fuse_log_level level, const char* format,
                                                         va_list arguments) {
  if (level == FUSE_LOG_DEBUG) return static_cast<void>(std::vfprintf(stderr, format, arguments));
  char text[512];
  std::vsnprintf(text, sizeof text, format, arguments);
  fuseComplaint() = trim(text);
}

void requireFuse() {
  constexpr std::string_view without = "cat, edit, dump, unpack and pack work without it";
  if (!Descriptor(::open("/dev/fuse", O_RDWR | O_CLOEXEC))) {
    const int code = errno;
    if (code == EACCES || code == EPERM)
      throw Error(code, "you may not open /dev/fuse; ask for its mode to be 666 ({})", without);
    throw Error(code,
                "/dev/fuse is missing; run \"modprobe fuse\" as root, or start the container with --device "
                "/dev/fuse ({})",
                without);
  }
  if (::geteuid() != 0) findFusermount();
}

// libfuse does not know this option.
bool forbidFollowingLinks(const std::string& mountPoint) {
  mount_attr attributes{.attr_set = MOUNT_ATTR_NOSYMFOLLOW};
  return ::mount_setattr(AT_FDCWD, mountPoint.c_str(), 0, &attributes, sizeof attributes) == 0;
}

std::string optionText(const Workspace& workspace, const MountOptions& options) {
  std::vector<std::string> all{"subtype=relicfs", "fsname=" + workspace.settings().source};
  all.insert(all.end(), options.fuse.begin(), options.fuse.end());
  if (workspace.isReadOnly()) all.emplace_back("ro");
  // The kernel checks modes only where it must: it would ask for a folder's after every change.
  if (options.guests != MountOptions::Guests::none) all.emplace_back("default_permissions");
  char* joined = nullptr;
  for (const std::string& option : all) fuse_opt_add_opt_escaped(&joined, option.c_str());
  return std::unique_ptr<char, void (*)(void*)>(joined, std::free).get();
}

}  // namespace

sigset_t Connection::blockSignals(bool foreground) {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int number : {SIGTERM, SIGINT, SIGHUP, endedSignal}) sigaddset(&signals, number);
  // A signal that is blocked arrives even if it is ignored, as nohup has it.
  struct sigaction hangup{};
  if (::sigaction(SIGHUP, nullptr, &hangup) == 0 && hangup.sa_handler == SIG_IGN && foreground)
    sigdelset(&signals, SIGHUP);
  ::pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  for (const int number : {SIGTERM, SIGINT}) std::signal(number, SIG_DFL);
  std::signal(SIGPIPE, SIG_IGN);
  // A file-size limit is to fail a save like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  struct sigaction interrupt{};
  interrupt.sa_handler = [](int /*number*/) {};
  ::sigaction(wakeSignal, &interrupt, nullptr);
  return signals;
}

Connection::Connection(Workspace& workspace, const MountOptions& options, Guard& guard) : guard_(guard) {
  requireFuse();
  fuse_set_log_func(onFuseMessage);
  fuse_args arguments{};
  for (const std::string& word :
       {std::string("relicfs"), std::string("-o"), optionText(workspace, options)}) {
    fuse_opt_add_arg(&arguments, word.c_str());
  }
  const fuse_lowlevel_ops operations = makeOperations(workspace.isReadOnly());
  session_.reset(
      fuse_session_new(&arguments, &operations, sizeof operations, static_cast<void*>(&serverAddress_)));
  fuse_opt_free_args(&arguments);
  if (!session_) throw Error(EINVAL, "{}", fuseComplaint());
  serverAddress_ = &server_.emplace(session_.get(), workspace, options);
  if (fuse_session_mount(session_.get(), workspace.settings().mountPoint.c_str()) != 0) {
    throw Error(EPERM, "{}", fuseComplaint().empty() ? "fusermount3 refused" : fuseComplaint());
  }
  guard_.watch(fuse_session_fd(session_.get()));
  if (!options.followsLinks && !forbidFollowingLinks(workspace.settings().mountPoint)) {
    const std::scoped_lock lock(workspace.mutex);
    workspace.log(LogKind::remark,
                  "nosymfollow has no effect: only root can set it, and only since Linux 5.14");
  }
}

bool Connection::serve(const sigset_t& signals) {
  requests_ = std::thread([this] {
    fuse_buf buffer{};
    Spinner spinner;
    while (!stopping_) {
      heap::tend();
      spinner.awaitBriefly(fuse_session_fd(session_.get()), server_->takeExpectedPause());
      const int size = fuse_session_receive_buf(session_.get(), &buffer);
      if (size > 0) guard_.note(buffer);
      if (size > 0) fuse_session_process_buf(session_.get(), &buffer);
      if (size <= 0 && size != -EINTR) break;
    }
    std::free(buffer.mem);
    ended_ = true;
    ::kill(::getpid(), endedSignal);
  });
  int number = endedSignal;
  while (number == endedSignal && !ended_) ::sigwait(&signals, &number);
  const bool unmounted = ended_;
  {
    const std::scoped_lock lock(server_->workspace.mutex);
    server_->workspace.announceEnd();
  }
  // Requests are still answered, with failures, since a notice may be waiting for one of them.
  server_->close();
  return unmounted;
}

Connection::~Connection() {
  stopping_ = true;
  while (requests_.joinable() && !ended_) {
    ::pthread_kill(requests_.native_handle(), wakeSignal);
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  if (requests_.joinable()) requests_.join();
  server_.reset();
  guard_.dismiss();
  fuse_session_unmount(session_.get());
}

}  // namespace relicfs
