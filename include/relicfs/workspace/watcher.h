#pragma once

#include "relicfs/workspace/saver.h"

namespace relicfs {

// Follows what other programs do to the sources.
class Watcher {
 public:
  Watcher(Surroundings& around, Sessions& sessions, InodeTable& inodes, Refresher& refresher, Saver& saver)
      : around_(around), sessions_(sessions), inodes_(inodes), refresher_(refresher), saver_(saver) {}

  // Reads a source again if it has changed and nothing is unsaved.
  void look(const std::shared_ptr<Session>& session, Look how);
  // Looks at every source, and at every file of a mounted folder that the kernel knows.
  void lookAround(WorkspaceLock& lock, Look how);

 private:
  void reload(const std::shared_ptr<Session>& session);
  void lookAtRealEntry(Inode& inode);

  Surroundings& around_;
  Sessions& sessions_;
  InodeTable& inodes_;
  Refresher& refresher_;
  Saver& saver_;
  // Why the mounted source last could not be read.
  std::string complaint_;
};

}  // namespace relicfs
