// What a run of removals, which may be an `rm -r`, has done in one folder, and what follows from that.
// Guesses decides when a run begins and ends.
#pragma once

#include <sys/types.h>

#include <algorithm>
#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace relicfs {

class RemovalRun {
 public:
  // The folder as the run found it.
  struct Start {
    // How many entries it had been listed with.
    std::size_t listed = 0;
    // Its names, if it had been listed and they are few.
    std::optional<std::set<std::string, std::less<>>> names;
  };

  // `otherEdits` counts the mount's edits that are no removals, and outlives the run.
  RemovalRun(Start start, const std::uint64_t& otherEdits)
      : start_(std::move(start)), otherEdits_(otherEdits), otherEditsAtStart_(otherEdits) {}

  void noteRemoved(const std::string& name, pid_t caller) {
    removed_.push_back(name);
    remover_ = caller;
  }
  void noteRefused(const std::string& name) { refused_.insert(name); }
  bool hasRemoved() const { return !removed_.empty(); }
  // Forgets the removed names, and gives them in the order of their removal.
  std::vector<std::string> takeRemoved() { return std::exchange(removed_, {}); }

  // `rm -r` never tries rmdir on a folder in which it has met a refusal. So a run that has tried everything
  // in a folder, and was refused some of it, counts as a refused removal of that folder.
  bool isThwarted() const {
    return !refused_.empty() && start_.listed != 0 && removed_.size() + refused_.size() >= start_.listed;
  }
  const std::string& firstRefused() const { return *refused_.begin(); }

  // Whether the folder had that name at the start, and the remover has not asked to remove it.
  bool hasYetToRemove(const std::string& name) const {
    return isUndisturbed() && start_.names->contains(name) && std::ranges::count(removed_, name) == 0;
  }
  // Whether a name that the folder has now can only have come through the run's own removals.
  bool broughtUp(std::string_view name) const { return isUndisturbed() && !start_.names->contains(name); }
  // Whether the caller may be told that a name which is gone is still there. The remover may, once.
  bool excuse(const std::string& name, pid_t caller) {
    return caller == remover_ && excused_.insert(name).second;
  }

 private:
  // Whether nothing but the run's own removals can have changed which names the folder has.
  bool isUndisturbed() const { return start_.names && otherEditsAtStart_ == otherEdits_; }

  Start start_;
  const std::uint64_t& otherEdits_;
  std::uint64_t otherEditsAtStart_;
  pid_t remover_ = 0;
  std::vector<std::string> removed_;
  std::set<std::string> refused_;
  std::set<std::string> excused_;
};

}  // namespace relicfs
