#include "relicfs/store/save_plan.h"

#include <algorithm>

namespace relicfs {

void complete(SavePlan& plan) {
  for (FileChange& change : plan) {
    if (change.deferred) change.content = {makePiece(change.deferred())};
    change.deferred = nullptr;
  }
}

bool supersedes(const SavePlan& later, const SavePlan& earlier) {
  return std::ranges::all_of(earlier, [&](const FileChange& old) {
    return std::ranges::any_of(
        later, [&](const FileChange& change) { return !change.append && change.path == old.path; });
  });
}

}  // namespace relicfs
