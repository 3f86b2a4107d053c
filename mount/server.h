// Runs requests against the workspace, and answers each when its caller may go on.
#pragma once

#include <sys/stat.h>

#include "housekeeper.h"
#include "relicfs/mount/daemon.h"
#include "relicfs/workspace/failure.h"

namespace relicfs {

// What a request's answer must wait for.
enum class Wait : std::uint8_t {
  // Nothing. The kernel may hold a page's lock for it.
  never,
  // Its notices, and its save if that is to be done at once.
  effects,
};

class Server {
 public:
  Server(fuse_session* session, Workspace& shown, const MountOptions& given)
      : workspace(shown), options(given), notifier(session, shown), housekeeper(shown, notifier) {}

  static Server& of(fuse_req_t request) { return **static_cast<Server**>(fuse_req_userdata(request)); }

  // `act` does the work and returns what sends the answer; both run with the workspace locked. What either
  // throws becomes the request's errno.
  template <typename Act>
  void serve(fuse_req_t request, Wait wait, Act act) {
    const std::scoped_lock guard(workspace.mutex);
    if (closing_) return static_cast<void>(fuse_reply_err(request, ENOTCONN));
    try {
      conclude(request, wait, act());
    } catch (...) {
      conclude(request, wait, [request, code = currentError().code()] { fuse_reply_err(request, code); });
    }
  }

  // From what `act` returned: has the housekeeper do `work`, and only then send `answer`.
  void answerLater(fuse_req_t request, std::function<void(WorkspaceLock&)> work,
                   std::function<void()> answer);

  // What answers with an inode that has been counted as looked up.
  auto entryAnswer(fuse_req_t request, InodeNumber number) {
    return [this, request, number] { answerEntry(request, number, nullptr); };
  }
  void answerEntry(fuse_req_t request, InodeNumber number, const fuse_file_info* opened);
  fuse_entry_param entryOf(const Attributes& attributes);
  struct stat statOf(const Attributes& attributes);

  // How soon the next request is likely to come; 0 if waiting awake for it would take a core from other work.
  // This and `justListed` are for the request thread alone.
  std::chrono::microseconds takeExpectedPause();

  // Fails every later request, and waits for what the earlier ones have set going.
  void close();

  // Invalidation is exact, so the kernel may keep what it knows for good.
  static constexpr double timeout = 1e8;

  Workspace& workspace;
  const MountOptions& options;
  Notifier notifier;
  Housekeeper housekeeper;
  // How many entries the last request has given its caller to work through.
  std::size_t justListed = 0;

 private:
  template <typename Answer>
  void conclude(fuse_req_t request, Wait wait, Answer answer) {
    if (wait == Wait::never) {
      // The notices go after the answer, which they may outdate.
      attempt(request, answer);
      return passOn(workspace.endRequest(), {});
    }
    Workspace::Effects effects = workspace.endRequest();
    if (effects.save || !effects.notices.inodes.empty() || !notifier.isIdle()) {
      return passOn(std::move(effects), locked(request, std::move(answer)));
    }
    attempt(request, answer);
    passOn(std::move(effects), {});
  }

  template <typename Answer>
  static void attempt(fuse_req_t request, Answer& answer) {
    try {
      answer();
    } catch (...) {
      fuse_reply_err(request, currentError().code());
    }
  }

  // `answer`, for another thread to send.
  std::function<void()> locked(fuse_req_t request, std::function<void()> answer);
  void passOn(Workspace::Effects effects, std::function<void()> then);

  bool closing_ = false;
};

inline pid_t callerOf(fuse_req_t request) { return fuse_req_ctx(request)->pid; }

// The callbacks for a mount. One that cannot be written needs no opens at all.
fuse_lowlevel_ops makeOperations(bool readOnly);
void addReadingOperations(fuse_lowlevel_ops& operations);
void addListingOperations(fuse_lowlevel_ops& operations);
void addWritingOperations(fuse_lowlevel_ops& operations);
void addControlOperations(fuse_lowlevel_ops& operations);

}  // namespace relicfs
