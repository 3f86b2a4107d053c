// What becomes of a draft when it counts: it joins the document, waits for a file that it depends on, stays
// scratch, or is refused and kept.
#pragma once

#include <set>

#include "../inodes/handles.h"
#include "edits.h"

namespace relicfs {

class Arrivals {
 public:
  Arrivals(Surroundings& around, InodeTable& inodes, ShownTree& tree, InodeNames& inodeNames,
           PendingNotices& notices, KernelCache& cache, Drafts& drafts, Bases& bases, Handles& handles,
           RememberedNames& names, Edits& edits, KeptTexts& kept)
      : around_(around),
        inodes_(inodes),
        tree_(tree),
        inodeNames_(inodeNames),
        notices_(notices),
        cache_(cache),
        drafts_(drafts),
        bases_(bases),
        handles_(handles),
        names_(names),
        edits_(edits),
        kept_(kept) {}

  // Makes a file's draft, or a scratch link's target, count under the name that it has. Throws if it is
  // refused. `isUnhurried` if nobody waits for the outcome.
  void offer(Inode file, pid_t caller, bool isUnhurried = false);
  // The same for a draft that has been set aside from that file.
  void offerAside(Inode file, Draft& draft, pid_t caller, bool isUnhurried);
  // Saves it under a name that it is about to be given, and changes nothing if that throws. True if it was
  // merged with other edits.
  bool store(Inode file, Inode folder, const std::string& name, pid_t caller, bool isUnhurried = false);
  // Makes an inode that has been stored under its name show the entry of that name.
  void join(Inode stored, bool wasMerged = false);
  // A file's later closes have nothing to do with its earlier ones, since it has new writers or has become
  // scratch.
  void forgetCloses(Inode file);
  // Makes it an entry again, after the rename that made it scratch has failed.
  void rejoin(Inode file);
  // Logs and keeps a draft that has been refused, and leaves its value as it was when the draft began.
  void refuse(Inode file, const Error& error);
  void refuseAside(Inode file, Draft& draft, const Error& error);
  // Ends the draft of a file that nobody is writing, once it has counted.
  void endDraft(Inode file);

  // Whether it is scratch whatever it holds.
  bool staysScratch(Inode file) noexcept;
  // Gives an entry a copy of its text or its target, so that it can do without its node.
  Draft& copyOut(Inode entry);
  // The same for an entry that is about to lose its name, as far as readers may still want it. Its writers
  // go on saving under that name.
  void prepareToLose(Inode entry);

  // What saving under a name would be a difference from, or null.
  BasePtr baseAt(Inode folder, const std::string& name);
  // Keeps an entry's writers with its name, while the entry itself is moved to a backup's.
  void leaveWritersBehind(Inode entry, const Draft::Home& home);

  // Has a scratch file wait for a later edit.
  void wait(Inode file, const NotYet& cause);
  // Tries again those that wait: all, or those that an edit in `folder` may help.
  void retryWaiting(Inode folder = {});

 private:
  using Waiting = std::pair<InodeNumber, InodeNumber>;

  void offerScratch(Inode file, pid_t caller, bool isUnhurried);
  // Binds an inode to the entry under its name. False if its name leads to a link again, or to nothing.
  bool adopt(Inode inode);
  void showStored(Inode stored, bool wasMerged);
  // Saves a draft that no entry shows, under a name of the document, and makes its next text a difference
  // from this one.
  void storeApart(Draft& draft, Inode folder, const std::string& name, Edits::Text text);
  // The folder in which a draft goes on saving although its file has lost its name. None if it has no such
  // home, or nothing to save there.
  Inode homeOf(const Draft& draft);
  // What the writer of a scratch file had read of the value that this is to replace. Throws Refused if it is
  // not safe to go by that, nor to pass over it.
  BasePtr baseOfRewrite(Draft& draft, Inode folder, const std::string& name, pid_t caller);
  void retry(const Waiting& key);

  Surroundings& around_;
  InodeTable& inodes_;
  ShownTree& tree_;
  InodeNames& inodeNames_;
  PendingNotices& notices_;
  KernelCache& cache_;
  Drafts& drafts_;
  Bases& bases_;
  Handles& handles_;
  RememberedNames& names_;
  Edits& edits_;
  KeptTexts& kept_;
  // By the numbers of the folder and of the file.
  std::set<Waiting> waiting_;
  bool retrying_ = false;
};

}  // namespace relicfs
