#pragma once

#include <memory>
#include <optional>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "relicfs/store/source.h"
#include "relicfs/store/state_folder.h"
#include "relicfs/workspace/inode.h"
#include "relicfs/workspace/log.h"
#include "relicfs/workspace/settings.h"

namespace relicfs {

// What all parts of a workspace share.
struct Surroundings {
  Disk& disk;
  const Clock& clock;
  Settings settings;
  Log log;
  StateFolder state;
  // How many of a mounted folder's documents are locked.
  std::size_t locks = 0;
  // What has been said about the places of the sources.
  std::set<std::string> caveats;
};

// Logs which guarantee a place cannot give, once in a mount.
void warnOfPlace(Surroundings& around, const std::string& path, const Place& place);

// How a save ended.
struct SaveOutcome {
  // Its errno and its cause; 0 if the edits are durable, in the source or beside it.
  int code = 0;
  std::string failure;
  bool wrote = false;
  std::vector<std::string> remarks;
};

// The message for edits that went to `copy` instead of `source`.
std::string describeConflict(const std::string& source, const std::string& copy);

// One source for as long as it is mounted: its files, its document, and how saving stands.
class Session {
 public:
  enum class Role : std::uint8_t {
    alone,     // the mounted source
    inFolder,  // one of a mounted folder's
  };

  Session(Surroundings& around, std::string path, Role role);
  // The mounted folder itself.
  Session(Surroundings& around, std::string path, std::unique_ptr<Document> folder);

  // Reads the source, in place of any earlier reading. False if it is of no format. Throws Damaged. `letGo`
  // is called just before the earlier one goes, to drop its Nodes and Undos; after a failure they stay good.
  bool load(const std::function<void()>& letGo = {});
  // Frees the document until the next load.
  void unload();
  bool isLoaded() const { return document_ != nullptr; }
  bool isFolderOfFiles() const { return format_ == nullptr; }
  bool showsOutline() const;
  bool hasHistory() const { return format_->hasHistory; }

  const std::string& path() const { return path_; }
  Document& document() { return *document_; }
  // What stands under the source's name: the root, or the outline.
  NodePtr topNode();
  // The tree as it was mounted, read on the first call.
  FolderPtr original();
  std::uint64_t sourceSize() const { return sourceSize_; }
  Time sourceDate() const { return sourceDate_; }
  std::size_t memory() const { return document_->memory() + heldBytes_; }
  // Who besides its owner may read it, and whether that has changed since the last call.
  const Audience& audience();
  bool audienceChanged();
  // The text of `.relicfs/status`.
  std::string status() const;

  // Empty if it can be edited.
  const std::string& readOnlyReason();
  // Takes the lock if it is not held yet. Throws EROFS or EBUSY.
  void beginEditing();
  // Lets go of the lock of an idle document if many are held, since each is an open file.
  void relaxLock();
  // Moves the document's remarks to the log.
  void logRemarks();

  // A save has three steps. Only writeOut touches the disk, and it alone may overlap with edits.
  void beginSave(Changes& changes);
  SaveOutcome writeOut();
  void endSave(const SaveOutcome& outcome);
  bool isSaving() const { return saving_; }
  bool needsSave() const { return unsaved != 0 || !failure_.empty(); }
  // How many saves have begun.
  std::uint64_t saves() const { return saves_; }
  // Why the edits are not durable anywhere; empty if they are.
  const std::string& failure() const { return failure_; }
  // Where our version is, if it could not go into the source.
  const std::string& conflictCopy() const { return conflictCopy_; }
  // Writes the document of a failed save to `target`. Returns the path to open.
  std::string rescueTo(const std::string& target);
  void announceEnd() { lock_.announceEnd(); }

  // Whether another program has changed the source since it was last read, or last failed to be read.
  bool changedOutside(Look look);
  // Whether a source that our edits could not go into is again as we knew it.
  bool cameBack();
  // Whether load() may follow an outside change. A mount with an output never goes back to the source.
  bool canReload() const { return around_.settings.output.empty(); }

  // The edits that no save has taken yet, and when one should.
  std::uint64_t unsaved = 0;
  std::optional<Duration> due;
  // All edits so far.
  std::uint64_t edits = 0;

  // The inodes that belong to it, kept by the InodeTable.
  Inode* top = nullptr;
  std::vector<Inode*> inodes;
  std::unordered_map<NodeId, Inode*, NodeIdHash> byId;
  // The dates of changed nodes. One that was set through the file itself overrides the format's.
  struct Date {
    Time time;
    bool overrides;
  };
  std::unordered_map<NodeId, Date, NodeIdHash> dates;

 private:
  bool savesInPlace() const { return !around_.settings.readOnly && around_.settings.output.empty(); }
  OpenOptions openOptions() const;
  std::shared_ptr<Source> openSource(const Format*& format);
  // Makes this process the source's writer, and finishes or undoes a save that was cut off.
  void takeLock(const Format& format, Duration patience);
  // What is due once this process is the source's writer.
  void takeCharge();
  void queuePlans();
  void saveInPlace(SaveOutcome& outcome);
  void saveBeside(SaveOutcome& outcome);
  void keepOriginal(SaveOutcome& outcome);

  Surroundings& around_;
  std::string path_;
  Role role_;
  const Format* format_ = nullptr;
  WriteLock lock_;
  std::shared_ptr<Source> source_;
  std::shared_ptr<Source> firstSource_;
  // The files as they were when they last could not be read.
  std::shared_ptr<Source> unreadable_;
  std::unique_ptr<Document> document_;
  std::unique_ptr<Document> original_;
  std::optional<std::string> readOnlyReason_;
  std::uint64_t sourceSize_ = 0;
  std::size_t heldBytes_ = 0;
  std::optional<Audience> audience_;
  Time sourceDate_;
  bool locked_ = false;
  bool saving_ = false;
  std::uint64_t saves_ = 0;
  std::uint64_t inFlight_ = 0;
  std::optional<Time> lastSave_;
  std::string failure_;
  std::string conflictCopy_;
  // Only writeOut touches these while a save runs.
  std::vector<SavePlan> plans_;
  std::string besidePath_;
  std::string besideCopy_;
  bool keptOriginal_ = false;
  bool backedUp_ = false;
  bool movedToOutput_ = false;
};

}  // namespace relicfs
