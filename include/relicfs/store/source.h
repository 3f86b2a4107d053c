// The files of one document on disk: reading them, noticing what other programs do to them, and saving them.
// A save that was cut off is shown as recovery would leave it, without writing anything.
#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <stdexcept>

#include "relicfs/store/disk.h"
#include "relicfs/store/history/image.h"
#include "relicfs/store/inputs.h"
#include "relicfs/store/permissions.h"
#include "relicfs/store/save_plan.h"
#include "relicfs/store/write_lock.h"

namespace relicfs {

struct Journal;
class SourceFile;

// A save was given up because another program has changed the source.
class ChangedOutside : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// A source as it was opened, as it is known to be on disk, or as it should be after the saves that wait.
enum class SourceState : std::uint8_t { opened, saved, queued };

// How hard to look for another program's changes.
enum class Look : std::uint8_t {
  quick,  // by what the kernel has cached
  fresh,  // by asking the server
  last,   // the same just before a save, and by the bytes where dates cannot be trusted
};

// The calls of Inputs may overlap with the others, but those not with each other. Failures throw
// std::system_error.
class Source final : public Inputs {
 public:
  // `path` is absolute and has no symlinks. `look` is `quick` or `fresh`.
  Source(Disk& disk, std::string path, Look look = Look::fresh);
  ~Source() override;

  const std::string& path() const override { return path_; }
  bool isFolder() const override { return isFolder_; }
  BlobPtr source() override { return isFolder_ ? nullptr : open(""); }
  BlobPtr open(const std::string& path) override;
  BlobPtr glance(const std::string& path) override;
  std::vector<std::string> list() override;
  std::optional<std::string> locate(const std::string& path) override;
  bool canWrite(const std::string& path) override { return obstacle(keyOf(path)).empty(); }
  std::string whyNoNewFile(const std::string& name, const std::vector<std::string>& others) override;

  // Call it once the document has opened all its files. Returns the bytes that it has taken into memory, so
  // that no file on a share stays open.
  std::uint64_t finishOpening();

  const Volume& volume() const { return volume_; }

  // Whether a complete journal is there, so that the files are shown through it.
  bool wasCutOff() const { return journal_ != nullptr; }
  // Finishes or undoes such a save, and says whether there was one. The caller holds the lock. `openFiles`
  // opens the document, since a journal may only touch the files that are part of that.
  static bool recoverCutOff(Disk& disk, const std::string& path, const WriteLock& lock,
                            const std::function<void(Source&)>& openFiles);
  // Removes the new files of a save that was cut off before it touched anything. The caller holds the lock.
  void removeDebris(const WriteLock& lock);

  // Why the source cannot be saved in place; empty if it can.
  std::string whyReadOnly();
  // What its writer should know: which guarantees its files cannot have, a sentence each.
  std::vector<std::string> caveats();
  // Who besides its owner may read all of it.
  Audience audience();
  // The size of its files as opened, and the latest of their dates.
  std::uint64_t size();
  Time modified();
  bool changedOutside(Look look);
  // Lets go of the bytes of a source that has nothing to save. Only changedOutside() and audience() work
  // afterwards.
  void dropContent();

  // Its files in a state, under the paths to which they are saved. A file without a date yet gets `now`.
  Image image(SourceState state, Time now = {});
  // Its files as they were opened, without their modes. This may overlap with any other call.
  Image imageAsOpened();

  // Adds a save to those that wait.
  void queue(SavePlan plan);
  // Whether the waiting saves would change a byte.
  bool hasQueued();
  // Carries out the waiting saves as one; after a failure they still wait. Throws ChangedOutside too.
  void commit(WriteLock& lock);

  // Writes the whole document elsewhere: a file, or a folder if it has several. Returns the path to open.
  std::string copyTo(const std::string& target, SourceState state, bool replace);
  // Writes the document with the waiting saves to `target`, as copyTo does, and saves there from then on.
  std::string moveTo(const std::string& target);
  // Copies the folder, or each file that waits to be replaced, as it was opened, to its name and a tilde.
  void backUp();

 private:
  static bool hasJournal(Disk& disk, const std::string& path);
  std::string folder() const { return isFolder_ ? path_ : parentPath(path_); }
  std::string journalPath() const;
  std::string keyOf(const std::string& path);
  std::unique_ptr<SourceFile> load(const std::string& key);
  // Whether the journal has a new version of that file waiting.
  bool isStaged(const std::string& key) const;
  std::vector<SourceFile*> files();
  std::vector<SourceFile*> queuedFiles();
  std::string obstacle(const std::string& target);
  void replay(const Journal* journal);
  void settle();

  Disk& disk_;
  std::string path_;
  Look look_;
  bool isFolder_ = false;
  std::optional<FileInfo> justFound_;
  // Where the source itself is saved, and the volume that holds that.
  std::string target_;
  Volume volume_;
  std::unique_ptr<Journal> journal_;
  // Whether a save of ours that failed has left its journal behind.
  bool leftJournal_ = false;
  std::optional<std::vector<std::string>> names_;
  // Guards the map and `target_`, not the files.
  std::mutex mutex_;
  std::map<std::string, std::unique_ptr<SourceFile>> files_;
  std::vector<const SourceFile*> backedUp_;
  std::size_t turns_ = 0;
  bool contentDropped_ = false;
};

}  // namespace relicfs
