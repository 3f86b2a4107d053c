#pragma once

#include "memory_inputs.h"
#include "relicfs/tree/format.h"
#include "relicfs/tree/paths.h"
#include "snapshot.h"

namespace relicfs::test {

// A source of one file, open in memory.
struct OpenedFile {
  OpenedFile(const Format& format, std::string bytes)
      : inputs(std::move(bytes)), document(format.open(inputs, {})) {}

  NodePtr at(std::string_view path) const { return resolve(document->root(), path).value().node; }
  Snapshot tree() const { return snapshotWithAnnex(*document); }
  std::string saved() const {
    Changes ignored;
    SavePlan plan = document->save({}, ignored);
    complete(plan);
    return joinPieces(plan.at(0).content);
  }

  MemoryInputs inputs;
  std::unique_ptr<Document> document;
};

}  // namespace relicfs::test
