#include "guard.h"

#include <fcntl.h>
#include <linux/fuse.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <vector>

namespace relicfs {
namespace {

constexpr int orphanedSignal = SIGUSR1;

// A message of one byte that carries a descriptor.
struct Parcel {
  char byte = 0;
  iovec content{&byte, 1};
  alignas(cmsghdr) char control[CMSG_SPACE(sizeof(int))]{};
  msghdr message{
      .msg_iov = &content, .msg_iovlen = 1, .msg_control = control, .msg_controllen = sizeof control};
};

void failRequest(int connection, std::uint64_t number) {
  const fuse_out_header answer{sizeof answer, -ENOTCONN, number};
  std::ignore = ::write(connection, &answer, sizeof answer);
}

// The socket closes when the daemon's last thread has ended.
void failEverything(int connection, int socket, std::uint64_t latest) {
  // Requests have even numbers. A few may have been taken and not noted.
  constexpr std::uint64_t slack = 1 << 12;
  std::vector<char> request(8 << 20);
  ::fcntl(connection, F_SETFL, O_NONBLOCK);
  for (std::uint64_t taken = (latest + slack) & ~std::uint64_t{1};;) {
    pollfd ready[] = {{socket, POLLIN, 0}, {connection, POLLIN, 0}};
    ::poll(ready, std::size(ready), taken != 0 ? 0 : -1);
    if (ready[0].revents != 0 || (ready[1].revents & POLLERR) != 0) return;
    if (fuse_in_header header{}; ::read(connection, request.data(), request.size()) > 0) {
      std::memcpy(&header, request.data(), sizeof header);
      failRequest(connection, header.unique);
    }
    // The kernel ignores an answer to a request that has had one.
    for (int count = 0; count < 256 && taken != 0; ++count, taken -= 2) failRequest(connection, taken);
  }
}

[[noreturn]] void runGuard(int socket, const std::atomic<std::uint64_t>& latest) {
  sigset_t signals;
  sigfillset(&signals);
  ::sigprocmask(SIG_SETMASK, &signals, nullptr);
  ::prctl(PR_SET_NAME, "fuse-guard");
  ::prctl(PR_SET_PDEATHSIG, orphanedSignal);
  ::setsid();
  ::close_range(0, socket - 1, 0);
  ::close_range(socket + 1, ~0U, 0);
  Parcel parcel;
  if (::chdir("/") != 0 || ::recvmsg(socket, &parcel.message, 0) != 1 ||
      CMSG_FIRSTHDR(&parcel.message) == nullptr)
    ::_exit(0);
  int connection = -1;
  std::memcpy(&connection, CMSG_DATA(CMSG_FIRSTHDR(&parcel.message)), sizeof connection);
  sigemptyset(&signals);
  sigaddset(&signals, orphanedSignal);
  // The signal never comes if the daemon died before it was asked for, but then the socket is closed.
  if (pollfd closed{socket, POLLIN, 0}; ::poll(&closed, 1, 0) == 0) {
    while (::sigwaitinfo(&signals, nullptr) < 0) continue;
    failEverything(connection, socket, latest);
  }
  ::_exit(0);
}

}  // namespace

Guard::Guard() {
  void* shared = ::mmap(nullptr, sizeof *latest_, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  int ends[2];
  if (shared == MAP_FAILED || ::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) return;
  latest_ = new (shared) std::atomic<std::uint64_t>(0);
  socket_ = Descriptor(ends[0]);
  const Descriptor theirs(ends[1]);
  process_ = ::fork();
  if (process_ == 0) runGuard(theirs.number(), *latest_);
}

void Guard::watch(int connection) const {
  if (process_ < 0) return;
  Parcel parcel;
  cmsghdr* header = CMSG_FIRSTHDR(&parcel.message);
  header->cmsg_len = CMSG_LEN(sizeof connection);
  header->cmsg_level = SOL_SOCKET;
  header->cmsg_type = SCM_RIGHTS;
  std::memcpy(CMSG_DATA(header), &connection, sizeof connection);
  ::sendmsg(socket_.number(), &parcel.message, MSG_NOSIGNAL);
}

void Guard::note(const fuse_buf& request) const {
  if (latest_ != nullptr && (request.flags & FUSE_BUF_IS_FD) == 0)
    latest_->store(static_cast<const fuse_in_header*>(request.mem)->unique, std::memory_order_relaxed);
}

void Guard::dismiss() {
  if (process_ < 0) return;
  ::kill(process_, SIGKILL);
  ::waitpid(std::exchange(process_, -1), nullptr, 0);
}

}  // namespace relicfs
