// Follows what other programs do to the sources, and to the other files of a mounted folder.
#pragma once

#include "../documents/documents.h"
#include "relicfs/workspace/terms.h"

namespace relicfs {

class InodeNames;
class KernelCache;
class SaveSchedule;
class ShownTree;

class SourceWatcher {
 public:
  SourceWatcher(Surroundings& around, Documents& documents, ShownTree& tree, InodeNames& names,
                KernelCache& cache, SaveSchedule& schedule)
      : around_(around),
        documents_(documents),
        tree_(tree),
        names_(names),
        cache_(cache),
        schedule_(schedule) {}

  // Reads a source again if it has changed and nothing is unsaved. The document may be gone afterwards.
  // `isOurs` says that we have made the change.
  void look(OpenDocument& document, Look how, bool isOurs = false);
  // Looks at every source, and at every file of a mounted folder that the kernel knows.
  void lookAround(WorkspaceLock& lock, Look how);

 private:
  void lookAtRealEntry(InodeNumber number);

  Surroundings& around_;
  Documents& documents_;
  ShownTree& tree_;
  InodeNames& names_;
  KernelCache& cache_;
  SaveSchedule& schedule_;
  // Why the mounted source last could not be read.
  std::string complaint_;
};

}  // namespace relicfs
