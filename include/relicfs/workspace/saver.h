#pragma once

#include <mutex>

#include "relicfs/workspace/pace.h"
#include "relicfs/workspace/refresher.h"

namespace relicfs {

// Holds a workspace's mutex. A function that takes one lets go of it while it waits for the disk.
using WorkspaceLock = std::unique_lock<std::mutex>;

// When to save. It has no thread of its own, and only one at a time may call the functions that save.
class Saver {
 public:
  Saver(Surroundings& around, Refresher& refresher, Keeper& keeper)
      : around_(around), refresher_(refresher), keeper_(keeper) {}

  // A removal waits, because editors remove a file in order to write it.
  void noteEdit(const std::shared_ptr<Session>& session, bool isRemoval);
  // Takes back a removal that no save has seen.
  void cancelRemoval(Session& session);
  // Whether an edit since the last call should be saved before its caller goes on.
  bool takeUrgency() { return std::exchange(urgent_, false); }
  std::optional<Duration> nextDue() const;

  void saveDue(WorkspaceLock& lock) { save(lock, false); }
  void saveAll(WorkspaceLock& lock) { save(lock, true); }

  // The errno of a save that is failing, or 0.
  int failureCode() const { return failing().empty() ? 0 : code_; }
  // The documents whose saves are failing.
  std::vector<std::shared_ptr<Session>> failing() const;
  // Why edits are not in their sources: saves that are failing, and conflicts since the last call.
  std::vector<std::string> takeProblems();
  // Goes up whenever a status may have changed.
  std::uint64_t version() const { return version_; }

 private:
  void save(WorkspaceLock& lock, bool all);
  void saveOne(WorkspaceLock& lock, const std::shared_ptr<Session>& session);

  Surroundings& around_;
  Refresher& refresher_;
  Keeper& keeper_;
  Pace pace_;
  std::set<std::shared_ptr<Session>> waiting_;
  std::map<std::string, std::string> conflicts_;
  bool urgent_ = false;
  int code_ = 0;
  std::uint64_t version_ = 0;
};

}  // namespace relicfs
