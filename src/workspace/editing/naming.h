// What the operations that make, remove and rename entries all work with, and the steps that they share.
#pragma once

#include "../documents/kept_texts.h"
#include "../guesses.h"
#include "../inodes/shown_tree.h"
#include "arrivals.h"
#include "relicfs/tree/model/limits.h"
#include "relicfs/workspace/failure.h"

namespace relicfs {

struct Naming {
  // Throws ENOENT.
  Inode existing(Inode folder, const std::string& name) const {
    cache.catchUp(folder, name);
    const Inode inode = tree.lookup(folder, name);
    if (!inode) throw Error(ENOENT, "there is no such entry");
    return inode;
  }

  // Throws unless that many more levels of folders fit below `folder`.
  static void requireDepth(Inode folder, std::size_t height) {
    for (; !folder.isTop(); folder = folder.parent()) ++height;
    if (height > limits::depth) throw Refused("the limit is {} levels of folders", limits::depth);
  }

  // Runs `act`, and logs it if it is refused.
  template <typename Act>
  void logging(const char* action, const std::string& path, const Act& act) const {
    try {
      act();
    } catch (...) {
      const Error error = currentError();
      if (error.code() != ENOTEMPTY && error.code() != EXDEV)
        log.add(LogKind::outcome, "refused to {} {}: {}", action, path, error.what());
      throw;
    }
  }

  // Runs an edit that makes or renames a folder. To programs, "Bad message" would make no sense there.
  template <typename Act>
  static auto refusingName(const Act& act) {
    try {
      return act();
    } catch (const Refused& refusal) {
      throw Error(EPERM, "{}", refusal.what());
    }
  }

  Log& log;
  const Clock& clock;
  InodeTable& inodes;
  ShownTree& tree;
  InodeNames& inodeNames;
  PendingNotices& notices;
  KernelCache& cache;
  Drafts& drafts;
  Edits& edits;
  Arrivals& arrivals;
  Guesses& guesses;
  KeptTexts& kept;
};

}  // namespace relicfs
