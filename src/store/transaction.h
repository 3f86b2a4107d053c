// Carries out one save to one or more files, whole or not at all. Files are appended to, replaced by a
// rename, or, where no new file could take the old one's place, overwritten. All but a single rename on a
// local disk go through the journal, and only one process can create that: so it also keeps two writers from
// mixing their saves where locks do not reach.
#pragma once

#include <functional>

#include "journal.h"
#include "relicfs/store/save_plan.h"
#include "relicfs/store/write_lock.h"

namespace relicfs {

class Transaction {
 public:
  struct Hooks {
    // Gets the path of each file that must not be read through an open descriptor any more.
    std::function<void(const std::string&)> detach;
    // Is called when all is ready and nothing has been touched. It may throw to call the save off.
    std::function<void()> lastLook;
  };

  // `source` is the file or folder that `lock` holds, and `volume` is where that is.
  Transaction(Disk& disk, WriteLock& lock, std::string source, bool isFolder, Volume volume, Hooks hooks);

  // The plan's paths are absolute.
  void run(const SavePlan& plan);

  // Whether it got as far as touching the source's files, so that after a failure they need recovery.
  bool began() const { return began_; }
  // Whether the journal on disk is this save's.
  bool holdsJournal() const { return holdsJournal_; }
  // What each file of the plan became.
  const std::vector<FileInfo>& stamps() const { return stamps_; }

 private:
  void append(const SavePlan& plan);
  void replace(const SavePlan& plan);
  Journal::Entry stageOne(const FileChange& change);
  void claimJournal();
  void writeJournal(const Journal& journal);
  void removeJournal();

  Disk& disk_;
  WriteLock& lock_;
  std::string source_;
  Volume volume_;
  Hooks hooks_;
  std::string journalPath_;
  // Open from its creation until it is written.
  Descriptor journalFile_;
  bool holdsJournal_ = false;
  bool began_ = false;
  // Whether a rename may delete its target and then fail, so that only a journal can finish it.
  bool renameMayDelete_ = false;
  std::vector<FileInfo> stamps_;
};

}  // namespace relicfs
