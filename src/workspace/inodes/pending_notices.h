// Collects what the kernel must be told to forget, until the end of the request.
#pragma once

#include "drafts.h"

namespace relicfs {

class PendingNotices {
 public:
  PendingNotices(InodeTable& inodes, const Drafts& drafts) : inodes_(inodes), drafts_(drafts) {}

  // Has the kernel forget an inode's attributes, and its bytes or its listing.
  void expire(Inode inode) {
    if (!inode.isCached() && !drafts_.isOpen(inode)) return;
    notices_.inodes.push_back(inode.number());
    inodes_.expire(inode);
  }

  // Has it forget which name an inode has.
  void expireName(Inode inode) {
    if (inode.isKnown()) notices_.entries.emplace_back(inode.parent().number(), inode.name());
  }

  Notices take() { return std::exchange(notices_, {}); }

 private:
  InodeTable& inodes_;
  const Drafts& drafts_;
  Notices notices_;
};

}  // namespace relicfs
