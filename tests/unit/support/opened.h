#pragma once

#include "memory_inputs.h"
#include "relicfs/tree/model/format.h"
#include "relicfs/tree/names/paths.h"
#include "snapshot.h"

namespace relicfs::test {

// The message of the Error that `action` throws; empty if it throws none.
std::string failureOf(const std::function<void()>& action);

// A document in memory, read and edited by paths. A path that must lead somewhere and does not throws
// std::logic_error.
class Opened {
 public:
  Opened(const Format& format, MemoryInputs files, const OpenOptions& options = {});
  // A source of one file.
  Opened(const Format& format, std::string bytes) : Opened(format, MemoryInputs(std::move(bytes))) {}
  Opened(Opened&&) = default;
  virtual ~Opened() = default;

  // These follow every link, also into the annex as `.relicfs`. The first is null if the path leads nowhere.
  NodePtr at(const std::string& path) const;
  NodePtr node(const std::string& path) const;
  FolderPtr folder(const std::string& path) const;
  // Does not follow a link at the end. Null if there is none.
  NodePtr entry(const std::string& path) const { return folder(parentPath(path))->find(baseName(path)); }
  std::string read(const std::string& path) const { return node(path)->asValue()->read(); }
  std::vector<std::string> list(const std::string& path) const { return namesIn(*folder(path)); }
  // What the root lists.
  Tree tree() const { return contents(snapshot(document->root())); }
  Snapshot withAnnex() const { return snapshotWithAnnex(*document); }

  // These make the entry if it is not there, and throw Refused if its name does not fit.
  virtual Undo write(const std::string& path, const std::string& bytes);
  void link(const std::string& path, const std::string& target);
  void makeFolder(const std::string& path);
  Undo remove(const std::string& path);
  bool move(const std::string& from, const std::string& to);
  bool undo(const Undo& step);

  // Saves to `inputs`, and returns what that wrote.
  SavePlan commit(Time now = {});
  // The bytes that a save gives a source of one file.
  std::string saved() const;
  // The same for `pack`.
  std::string packed() const;

  std::unique_ptr<MemoryInputs> inputs;
  std::unique_ptr<Document> document;
  // What the edits and commits have reported.
  Changes changes;

 protected:
  // Runs each edit.
  virtual void edit(const std::function<void()>& step) { step(); }

 private:
  FolderPtr fitting(const std::string& path, Kind kind) const;

  const Format& format_;
};

}  // namespace relicfs::test
