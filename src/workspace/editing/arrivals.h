// What becomes of a draft when it counts: it joins the document, waits for a file that it depends on, stays
// scratch, or is refused and kept.
#pragma once

#include <set>

#include "edits.h"

namespace relicfs {

class Arrivals {
 public:
  Arrivals(Surroundings& around, InodeTable& inodes, ShownTree& tree, InodeNames& inodeNames,
           PendingNotices& notices, KernelCache& cache, Drafts& drafts, RememberedNames& names, Edits& edits,
           KeptTexts& kept)
      : around_(around),
        inodes_(inodes),
        tree_(tree),
        inodeNames_(inodeNames),
        notices_(notices),
        cache_(cache),
        drafts_(drafts),
        names_(names),
        edits_(edits),
        kept_(kept) {}

  // Makes a file's draft, or a scratch link's target, count under the name that it has. Throws if it is
  // refused. `isUnhurried` if nobody waits for the outcome.
  void offer(Inode file, pid_t caller, bool isUnhurried = false);
  // Saves it under a name that it is about to be given, and changes nothing if that throws.
  void store(Inode file, Inode folder, const std::string& name, pid_t caller, bool isUnhurried = false);
  // Makes an inode that has been stored under its name show the entry of that name.
  void join(Inode stored);
  // An entry has become scratch, so its later closes have nothing to do with its earlier ones.
  void leaveDocument(Inode file);
  // Makes it an entry again, after the rename that made it scratch has failed.
  void rejoin(Inode file);
  // Logs and keeps a draft that has been refused, and leaves its value as it was when the draft began.
  void refuse(Inode file, const Error& error);
  // Ends the draft of a file that nobody is writing, once it has counted.
  void endDraft(Inode file);

  // Whether it is scratch whatever it holds.
  bool staysScratch(Inode file) noexcept;
  // Gives an entry a copy of its text or its target, so that it can do without its node.
  Draft& copyOut(Inode entry);
  // The same for an entry that is about to lose its name, as far as readers may still want it.
  void prepareToLose(Inode entry);

  // Has a scratch file wait for a later edit.
  void wait(Inode file, const NotYet& cause);
  // Tries again those that wait: all, or those that an edit in `folder` may help.
  void retryWaiting(Inode folder = {});

 private:
  using Waiting = std::pair<InodeNumber, InodeNumber>;

  void offerScratch(Inode file, pid_t caller, bool isUnhurried);
  // Binds an inode to the entry under its name. False if its name leads to a link again, or to nothing.
  bool adopt(Inode inode);
  void showStored(Inode stored);
  void retry(const Waiting& key);

  Surroundings& around_;
  InodeTable& inodes_;
  ShownTree& tree_;
  InodeNames& inodeNames_;
  PendingNotices& notices_;
  KernelCache& cache_;
  Drafts& drafts_;
  RememberedNames& names_;
  Edits& edits_;
  KeptTexts& kept_;
  // By the numbers of the folder and of the file.
  std::set<Waiting> waiting_;
  bool retrying_ = false;
};

}  // namespace relicfs
