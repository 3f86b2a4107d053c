// One source for as long as it is mounted: its files, its lock, and the document that was read from them. In
// a mounted folder the document may be dropped from memory and read again. The mounted folder itself is one
// too, with no files of its own.
#pragma once

#include <unordered_map>

#include "history_folder.h"
#include "node_dates.h"
#include "relicfs/tree/names/paths.h"
#include "unsaved_edits.h"

namespace relicfs {

// Logs which guarantee a volume cannot give, once in a mount.
void warnOfVolume(Log& log, const std::string& path, const Volume& volume);

class OpenDocument : public std::enable_shared_from_this<OpenDocument> {
 public:
  enum class Role : std::uint8_t {
    alone,     // the mounted source
    inFolder,  // one of a mounted folder's
  };

  OpenDocument(Surroundings& around, const std::string& path, Role role);
  // The mounted folder itself.
  OpenDocument(Surroundings& around, const std::string& path, std::unique_ptr<Document> folder);

  // Reads the source, in place of any earlier reading. False if it is of no format. Throws Damaged. `letGo`
  // is called just before the earlier one goes, to drop its Nodes and Undos; after a failure they stay good.
  bool load(const std::function<void()>& letGo = {});
  // Reads the version that the settings name instead, for good.
  void loadVersion();
  // Frees the document until the next load.
  void unload();
  bool isLoaded() const { return document_ != nullptr; }
  // How often it has been read again because another program had changed it.
  std::uint64_t reloads() const { return reloads_; }
  std::size_t memory() const { return document_->memory() + heldBytes_ + unsaved_.earlierTexts().memory(); }

  const std::string& path() const { return path_; }
  // Null for the mounted folder.
  const Format* format() const { return format_; }
  bool isFolderOfFiles() const { return format_ == nullptr; }
  // The view that stands under the source's name, or null if its tree does.
  const View* view() const { return view_; }
  Document& content() { return *document_; }
  // What stands under the source's name.
  NodePtr topNode();
  FolderPtr controlFolder();
  // Follows a path from the top of the tree, through every link and into `.relicfs/`.
  std::optional<Located> follow(std::string_view path);
  // The tree as it was mounted, read on the first call.
  FolderPtr original();
  FolderPtr historyFolder();
  bool hasShownHistory() const { return history_ != nullptr; }
  // The text of `.relicfs/status`.
  std::string status() const;
  std::uint64_t sourceSize() const { return sourceSize_; }

  Time dateOf(const Node& node, bool isOriginal) const;
  // A date that is `set` through the file itself overrides one that the format records.
  void noteDate(NodeId node, Time time, bool set) { dates_.set(node, {time, set}); }
  // Gives the present date to what an edit has changed.
  void noteEdited(const Changes& changes);
  // Who besides its owner may read it, and whether that has changed since it was last asked.
  const Audience& audience();
  bool audienceChanged();

  // Empty if it can be edited.
  const std::string& readOnlyReason();
  // Takes the lock if it is not held yet. Throws EROFS or EBUSY.
  void beginEditing();
  // Lets go of the lock of an idle document if many are held, since each is an open file.
  void relaxLock();
  void announceEnd() { lock_.announceEnd(); }
  // Moves the document's remarks to the log.
  void logRemarks();
  // What the user must still do after this mount's edits.
  std::vector<std::string> partingAdvice() const;

  // Whether saving that value saves the whole text.
  bool isWholeText(const Node& value);
  // The files as they were opened, if the document is one whose earlier texts can come back.
  std::optional<Image> imageAsOpened();
  // A document that was read from an image, and can take the place of the present one.
  OpenVersion read(const Image& image) const;
  // Has it do so. Returns what must be kept for as long as a Node or an Undo of the earlier one lives.
  OpenVersion become(OpenVersion earlier);
  // Brings back a version of an idle document. The caller then looks for the change. As Versions::restore.
  std::optional<std::vector<std::string>> restore(History& history, std::int64_t number);
  bool isLocked() const { return locked_; }

  UnsavedEdits& unsaved() { return unsaved_; }
  const UnsavedEdits& unsaved() const { return unsaved_; }
  bool isIdle() const { return !unsaved_.areBeingSaved() && !unsaved_.needSave(); }
  SaveOutcome writeOut() { return unsaved_.writeOut(*source_, lock_, plainWishes()); }
  std::string rescueTo(const std::string& target) { return unsaved_.rescueTo(*source_, target); }

  // Whether another program has changed the source since it was last read, or last failed to be read.
  bool changedOutside(Look look);
  // Whether a source that our edits could not go into is again as we knew it.
  bool cameBack();

 private:
  bool savesInPlace() const { return !around_.settings.readOnly && around_.settings.output.empty(); }
  OpenOptions openOptions() const;
  // How it is read, without labels.
  ReadingWishes plainWishes() const;
  std::shared_ptr<Source> openSource(const Format*& format);
  // Makes this process the source's writer, and finishes or undoes a save that was cut off.
  void takeLock(const Format& format, Duration patience);
  // What is due once this process is the source's writer.
  void takeCharge();

  Surroundings& around_;
  std::string path_;
  Role role_;
  const Format* format_ = nullptr;
  const View* view_ = nullptr;
  WriteLock lock_;
  bool locked_ = false;
  std::shared_ptr<Source> source_;
  std::shared_ptr<Source> firstSource_;
  // The files as they were when they last could not be read.
  std::shared_ptr<Source> unreadable_;
  // What the document was read from, if not from the disk.
  std::unique_ptr<Inputs> image_;
  std::unique_ptr<Document> document_;
  std::unique_ptr<Document> original_;
  std::unique_ptr<HistoryFolder> history_;
  // Whether it has become an image whose text is not the one that was opened.
  bool returnedToNewText_ = false;
  std::optional<std::string> readOnlyReason_;
  std::optional<Audience> audience_;
  std::uint64_t sourceSize_ = 0;
  std::uint64_t reloads_ = 0;
  std::size_t heldBytes_ = 0;
  Time sourceDate_;
  NodeDates dates_;
  UnsavedEdits unsaved_;
};

}  // namespace relicfs
