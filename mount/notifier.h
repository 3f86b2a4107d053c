// Keeps the kernel's caches right, from threads that hold no lock of ours while they talk to it.
//
// A notice about an inode waits only for reads and writes, which never wait for a notice. So an edit's answer
// can wait for its notices, and whatever its caller does next sees the edit. A notice about a name waits for
// its folder's lock, which that very caller may hold; those have a thread of their own and nothing waits for
// them.
#pragma once

#include <set>

#include "fuse.h"
#include "relicfs/workspace/workspace.h"
#include "worker.h"

namespace relicfs {

class Notifier {
 public:
  Notifier(fuse_session* session, Workspace& workspace) : session_(session), workspace_(workspace) {}

  // Sends the notices about inodes, then runs `then`, then sends those about names.
  void send(Notices notices, std::function<void()> then = {});
  // While the result lives, no notice about a name is begun. It is for an answer that waits for the disk
  // while its caller holds a folder's lock: the notice would wait as long, and even SIGKILL would wait for
  // that.
  std::shared_ptr<void> holdNames();
  // Whether every notice about an inode has arrived.
  bool isIdle() const { return inodes_.isIdle(); }

  // Gives the kernel the files listed after this one before it asks, and sends `answer`, which is that to a
  // read of this one. The files go in line with the notices, so a change can never be overtaken by older
  // bytes. Call it with the workspace locked.
  void giveAhead(InodeNumber file, std::function<void()> answer);
  // Gives it one file's bytes from the calling thread. No read of that file may be under way.
  void give(InodeNumber file, std::string_view bytes) const;
  // Has it ask for a file's attributes again. This never waits.
  void expireAttributes(InodeNumber file) const;

  void stop();

 private:
  void giveSome(InodeNumber folder, InodeNumber last, std::size_t batches);

  fuse_session* session_;
  Workspace& workspace_;
  // The folders that giveAhead is working through, under the workspace's lock.
  std::set<InodeNumber> giving_;
  std::atomic<unsigned> holds_ = 0;
  Worker names_;
  Worker inodes_;
};

}  // namespace relicfs
