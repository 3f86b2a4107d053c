#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <stdexcept>

#include "relicfs/store/disk.h"
#include "relicfs/store/inputs.h"
#include "relicfs/store/save_plan.h"
#include "relicfs/store/write_lock.h"

namespace relicfs {

struct Journal;

// A save was given up because another program has changed the source.
class ChangedOutside : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The files of one document: as they were opened, as they are on disk, and as they should be. It shows a
// save that was cut off as recover() would leave it. The calls of Inputs may overlap with the others, but
// those not with each other. Failures throw std::system_error.
class Source final : public Inputs {
 public:
  // `path` is absolute and has no symlinks.
  Source(Disk& disk, std::string path);
  ~Source() override;

  // Finishes or undoes a save that was cut off. The caller holds the lock. True if there was one.
  static bool recover(Disk& disk, const std::string& path);

  // Removes the new files of a save that was cut off before it touched anything. The caller holds the lock.
  void removeDebris();

  const std::string& path() const override { return path_; }
  bool isFolder() const override { return isFolder_; }
  BlobPtr source() override { return isFolder_ ? nullptr : openPart(path_).original; }
  BlobPtr open(const std::string& path) override { return openPart(keyOf(path)).original; }
  BlobPtr glance(const std::string& path) override;
  std::vector<std::string> list() override;
  std::optional<std::string> locate(const std::string& path) override;
  bool canWrite(const std::string& path) override { return obstacle(keyOf(path)).empty(); }

  // Why the source cannot be saved in place; empty if it can.
  std::string whyReadOnly();
  // Whether it is shown through the journal of a save that was cut off.
  bool wasCutOff() const { return journal_ != nullptr; }
  // The size of its files as opened, and the latest of their dates.
  std::uint64_t size();
  Time modified();
  // The files that have further names, which a save would leave with the old content.
  std::vector<std::string> hardLinked();
  bool changedOutside();
  // Lets go of the bytes of a source that has nothing to save. Only changedOutside() works afterwards.
  void dropContent();

  // Adds a save to those that wait.
  void queue(SavePlan plan);
  // Whether the waiting saves would change a byte.
  bool hasQueued();
  // Carries out the waiting saves as one; after a failure they still wait. Throws ChangedOutside too.
  void commit(WriteLock& lock);

  enum class State : std::uint8_t { opened, queued };
  // Writes the whole document elsewhere: a file, or a folder if it has several. Returns the path to open.
  std::string copyTo(const std::string& target, State state, bool replace);
  // Writes the document with the waiting saves to `target`, as copyTo does, and saves there from then on.
  std::string moveTo(const std::string& target);
  // Copies the folder, or each file that waits to be replaced, as it was opened, to its name and a tilde.
  void backUp();

 private:
  struct Part {
    // Where it is saved.
    std::string target;
    // Null if there was no such file.
    BlobPtr original;
    // What we know to be on disk.
    std::optional<FileInfo> stamp;
    std::vector<Piece> saved;
    std::optional<FileChange> queued;
    // Its place in the order of the waiting saves.
    std::size_t turn = 0;
    bool backedUp = false;
    // Whether `attempt` failed in a way that only recovery can tell the outcome of.
    bool unsettled = false;
    FileChange attempt;

    bool existsIn(State state) const {
      return original || (state == State::queued && (queued || !saved.empty()));
    }
    std::vector<Piece> content(State state) const;
  };

  std::string folder() const { return isFolder_ ? path_ : parentPath(path_); }
  std::string keyOf(const std::string& path);
  Part& openPart(const std::string& key);
  std::vector<Part*> parts();
  std::vector<Part*> queuedParts();
  std::pair<BlobPtr, std::optional<FileInfo>> load(const std::string& key);
  std::string obstacle(const std::string& target);
  bool changedOutside(Part& part);
  void settle();
  // The folder that a copy's paths start from; empty if the copy is one file.
  std::string copyRoot(State state);

  Disk& disk_;
  std::string path_;
  bool isFolder_ = false;
  std::optional<FileInfo> justFound_;
  // Where the source itself is saved.
  std::string target_;
  std::unique_ptr<Journal> journal_;
  std::optional<std::vector<std::string>> names_;
  // Guards the map, not the parts.
  std::mutex mutex_;
  std::map<std::string, Part> parts_;
  std::size_t turns_ = 0;
  bool contentDropped_ = false;
};

}  // namespace relicfs
