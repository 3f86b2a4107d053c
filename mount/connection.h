// The connection to the kernel: mounting, the thread that takes requests, and the signals that end it.
#pragma once

#include <csignal>
#include <memory>
#include <optional>

#include "guard.h"
#include "server.h"

namespace relicfs {

// A workspace, mounted. Signals must be blocked before it is made.
class Connection {
 public:
  // Throws Error, saying what to do if FUSE is missing.
  Connection(Workspace& workspace, const MountOptions& options, Guard& guard);
  // Unmounts, unless somebody else has.
  ~Connection();
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;

  // Blocks the signals that end a mount, in this thread and those that it starts, and returns them.
  static sigset_t blockSignals(bool foreground);
  // Serves until it is unmounted, which returns true, or until one of those signals comes. Afterwards every
  // request fails.
  bool serve(const sigset_t& signals);

 private:
  Guard& guard_;
  std::unique_ptr<fuse_session, void (*)(fuse_session*)> session_{nullptr, fuse_session_destroy};
  std::optional<Server> server_;
  // What the callbacks are given before there is a server to point at.
  Server* serverAddress_ = nullptr;
  std::atomic<bool> ended_ = false;
  std::atomic<bool> stopping_ = false;
  std::thread requests_;
};

}  // namespace relicfs
