#pragma once

#include <functional>

#include "journal.h"
#include "relicfs/store/save_plan.h"
#include "relicfs/store/write_lock.h"

namespace relicfs {

// One save to one or more files, whole or not at all. The plan's paths are absolute.
class Transaction {
 public:
  // `source` is the file or folder that `lock` holds. `beforeOverwriting` gets the path of each file whose
  // old bytes will not outlast the save behind an open descriptor.
  Transaction(Disk& disk, WriteLock& lock, std::string source, bool isFolder,
              std::function<void(const std::string&)> beforeOverwriting);

  // `lastLook` is called when all is ready and nothing has been touched; it may throw to call the save off.
  // After a failure the files may need Source::recover.
  void run(const SavePlan& plan, const std::function<void()>& lastLook);

  // Whether it got as far as touching the source's files.
  bool began() const { return began_; }
  // What each file of the plan became.
  const std::vector<FileInfo>& stamps() const { return stamps_; }

 private:
  void append(const SavePlan& plan, const std::function<void()>& lastLook);
  void replace(const SavePlan& plan, const std::function<void()>& lastLook);
  Journal stageAll(const SavePlan& plan);
  void writeJournal(const Journal& journal);
  void removeJournal();
  static bool needsJournal(const Journal& journal);

  std::function<void(const std::string&)> beforeOverwriting_;
  Disk& disk_;
  WriteLock& lock_;
  std::string source_;
  std::string journalPath_;
  bool began_ = false;
  std::vector<FileInfo> stamps_;
};

}  // namespace relicfs
