// The versions of one source, whether the history holds them or the source itself does, as a space does: to
// list them, to open one, and to bring one back.
#pragma once

#include "relicfs/store/history/history.h"
#include "relicfs/store/write_lock.h"
#include "relicfs/tree/model/format.h"
#include "relicfs/tree/text/moment.h"

namespace relicfs {

// A document that is only read, with what it is read from.
struct OpenVersion {
  // Its text view; empty if it has none.
  std::string text() const;

  const Format* format = nullptr;
  std::unique_ptr<Inputs> inputs;
  std::unique_ptr<Document> document;
};

// What the user has said about reading a source. What is not said is taken from its versions.
struct ReadingWishes {
  const Format* format = nullptr;
  OpenOptions options;
};

// Failures throw Error or another std::runtime_error.
class Versions {
 public:
  enum class Standing : std::uint8_t {
    unknown,  // the disk has not been looked at
    latest,   // the source is its latest version, or has none
    changed,  // another program has changed it since
    gone,
  };

  // `source` is absolute, has no symlinks, and need not exist.
  Versions(Disk& disk, History& history, std::string source, ReadingWishes wishes);

  // Compares the source with its latest version, which may show that this never reached it.
  void lookAtDisk();
  Standing standing() const { return standing_; }
  // Whether the source holds them itself.
  bool areItsOwn() const { return own_.document != nullptr; }
  // The oldest first. A time is Time() where a space has recorded none.
  const std::vector<Version>& all() const { return versions_; }
  // Works out the counts of lines where they are not stored.
  void countLines();
  // Throws unless there is a version.
  void requireAny() const;
  // The one that stood at the end of that moment; null if there was none yet.
  const Version* asOf(const Moment& moment) const;
  // Whether what another program has left, and no version holds, stood at that moment already.
  bool wasAsNow(const Moment& moment) const { return changedAt_ && *changedAt_ <= moment.last; }
  // Throws, saying which there are.
  const Version& named(const VersionName& name) const;
  // The one before the last change.
  const Version& previous() const;

  OpenVersion open(const Version& version) const;
  OpenVersion openPresent() const;

  // Brings a version back, as a new one. `lock` is the one that the caller uses for this source, held or not.
  // Returns what the user must know, a sentence each, or none if the source was like that already.
  std::optional<std::vector<std::string>> restore(std::int64_t number, WriteLock& lock, const Clock& clock);

 private:
  void list(const std::optional<Digest>& present);
  ReadingWishes wishesFor(const Version* version) const;
  // The files of the source on disk, as many as there are. Where it cannot be read, the latest version says
  // which those are.
  Image presentImage() const;
  bool restoreTimestamp(std::int64_t number, WriteLock& lock, const Clock& clock);
  // `kept` is what is on disk, and has been put into the history.
  void writeImage(const Image& image, WriteLock& lock, const Image& kept);

  Disk& disk_;
  History& history_;
  std::string source_;
  ReadingWishes wishes_;
  OpenVersion own_;
  std::vector<Version> versions_;
  Standing standing_ = Standing::unknown;
  // When that program did so, if the dates of the files tell.
  std::optional<Time> changedAt_;
};

}  // namespace relicfs
