// Decides when each document is saved, and runs the saves. It has no thread of its own.
#pragma once

#include <map>
#include <set>

#include "../documents/documents.h"
#include "pace.h"
#include "relicfs/workspace/terms.h"

namespace relicfs {

class KeptTexts;
class KernelCache;

class SaveSchedule {
 public:
  SaveSchedule(Surroundings& around, KernelCache& cache, KeptTexts& kept)
      : around_(around), cache_(cache), kept_(kept) {}

  // An edit is saved at once if saving has been quick, but not before `delay`. Under `-o sync` it always is.
  void noteEdit(OpenDocument& document, Duration delay);
  // A long text is on its way in, so the disk can keep the original meanwhile.
  void expectEdit(OpenDocument& document);
  // Forgets an edit that has been taken back before any save saw it.
  void cancelEdit(OpenDocument& document);
  // Whether an edit since the last call should be saved before its caller goes on.
  bool takeUrgency() { return std::exchange(urgent_, false); }
  std::optional<Duration> nextDue() const;

  // Saves what is due, or all. Only one thread at a time may call it.
  void save(WorkspaceLock& lock, bool all);

  // The errno of a save that is failing, or 0.
  int failureCode() const { return failing().empty() ? 0 : code_; }
  // The documents whose saves are failing.
  std::vector<DocumentPtr> failing() const;
  // Why edits are not in their sources: saves that are failing, and conflicts since the last call.
  std::vector<std::string> takeProblems();
  // Goes up whenever a status may have changed.
  std::uint64_t version() const { return version_; }

 private:
  void saveOne(WorkspaceLock& lock, OpenDocument& document);

  Surroundings& around_;
  KernelCache& cache_;
  KeptTexts& kept_;
  Pace pace_;
  std::set<DocumentPtr> waiting_;
  std::map<std::string, std::string> conflicts_;
  bool urgent_ = false;
  int code_ = 0;
  std::uint64_t version_ = 0;
};

}  // namespace relicfs
