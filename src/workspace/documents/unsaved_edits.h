// The edits of one document that are not yet durable, and where they end up: in the source, at `output=`, or
// beside a source that another program has changed. A save has three steps. Only writeOut touches the disk,
// and it alone runs without the workspace's lock, so what it uses is touched by nothing else meanwhile.
#pragma once

#include "../history/earlier_texts.h"
#include "../history/recorder.h"
#include "../surroundings.h"
#include "relicfs/store/source.h"

namespace relicfs {

// How a save ended.
struct SaveOutcome {
  // Its errno and its cause; 0 if the edits are durable, in the source or beside it.
  int code = 0;
  std::string failure;
  bool wrote = false;
  // Whether the history now ends with the document as it was when the save began.
  bool isInHistory = false;
  std::vector<std::pair<LogKind, std::string>> logLines;
};

// The message for edits that went to `copy` instead of `source`.
std::string describeConflict(const std::string& source, const std::string& copy);

class UnsavedEdits {
 public:
  UnsavedEdits(Surroundings& around, std::string path)
      : around_(around), path_(std::move(path)), recorder_(around.disk, around.newVersions) {}

  // Counts an edit that should be saved by `due`.
  void add(Duration due);
  // Says whether the latest edit was one of the whole text.
  void noteKind(bool wasOfText);
  bool lastWasOfText() const { return lastWasOfText_; }
  // Whether every edit that the history lacks was one.
  bool areAllOfText() const { return !hasTreeEdit_ && !historyLacksTreeEdit_; }
  // Forgets one that no save has seen, since it has been taken back.
  void cancel();
  // Asks for a save at `now` that keeps the original, even if it has no edit. False unless it would be the
  // first.
  bool expectEdit(Duration now);
  // All edits so far, and how many saves have begun.
  std::uint64_t edits() const { return edits_; }
  std::uint64_t saves() const { return saves_; }
  std::optional<Duration> due() const { return due_; }
  bool exist() const { return unsaved_ != 0 || !failure_.empty(); }
  bool needSave() const { return exist() || expected_; }
  bool areBeingSaved() const { return saving_; }

  EarlierTexts& earlierTexts() { return earlier_; }
  const EarlierTexts& earlierTexts() const { return earlier_; }
  // Has the document say how its present state is to be saved, ahead of the save itself.
  void plan(Document& document, Changes& changes);
  // The latest edit has made the document that image.
  void planReturn(Image image);

  void begin(Document& document, Changes& changes);
  // `wishes` say how the source is read.
  SaveOutcome writeOut(Source& source, WriteLock& lock, const ReadingWishes& wishes);
  // A save that has failed is due again at `retry`.
  void end(const SaveOutcome& outcome, Duration retry);

  // Why the edits are not durable anywhere; empty if they are.
  const std::string& failure() const { return failure_; }
  // Where our version is, if it could not go into the source.
  const std::string& conflictCopy() const { return conflictCopy_; }
  // The path that opens the source as it was last saved.
  const std::string& savedPath() const { return outputPath_.empty() ? path_ : outputPath_; }
  // The lines of `.relicfs/status` about them.
  std::string status() const;
  // Writes the document of a failed save to `target`. Returns the path to open.
  std::string rescueTo(Source& source, const std::string& target);

  // The source has been read again, so a conflict with its earlier state is over.
  void noteReload();
  // The source as it was first read is gone from memory, so what is on disk is no longer worth a backup.
  void noteUnload();

 private:
  void queuePlans(Source& source);
  void saveInPlace(Source& source, WriteLock& lock, const ReadingWishes& wishes, SaveOutcome& outcome);
  void keepVersion(Source& source, const ReadingWishes& wishes, SaveOutcome& outcome);
  void saveBeside(Source& source, SaveOutcome& outcome);
  void keepOriginal(Source& source, SaveOutcome& outcome);

  Surroundings& around_;
  std::string path_;
  std::uint64_t edits_ = 0;
  std::uint64_t unsaved_ = 0;
  std::uint64_t inFlight_ = 0;
  std::uint64_t saves_ = 0;
  std::optional<Duration> due_;
  bool expected_ = false;
  bool saving_ = false;
  std::optional<Time> lastSave_;
  std::string failure_;
  std::string conflictCopy_;
  // The edits that no plan has seen, and the plans that no save has.
  std::uint64_t unplanned_ = 0;
  std::vector<SavePlan> planned_;
  EarlierTexts earlier_;
  bool lastWasOfText_ = false;
  // Whether one that no save has seen was not of the text, and whether one that the history lacks was not.
  bool hasTreeEdit_ = false;
  bool historyLacksTreeEdit_ = false;
  // Only writeOut touches these while a save runs.
  Recorder recorder_;
  // Why the last save did not become a version.
  std::string historyComplaint_;
  std::vector<SavePlan> plans_;
  std::string outputPath_;
  std::string besidePath_;
  std::string besideCopy_;
  bool keptOriginal_ = false;
  bool backedUp_ = false;
};

}  // namespace relicfs
