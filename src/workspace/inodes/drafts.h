// Owns the text on its way in: the bytes of every scratch file, scratch link and open value, how far each has
// got, and who has it open. It decides nothing; OpenFiles and Arrivals move a draft through its phases, which
// relicfs-architecture(7) draws.
#pragma once

#include <memory>
#include <optional>
#include <unordered_map>

#include "inode_table.h"
#include "readings.h"
#include "relicfs/tree/model/error.h"

namespace relicfs {

// A write of this size comes from a program that saves a long text in blocks, and not from a shell.
constexpr std::size_t largeWrite = 128 << 10;

class Draft {
 public:
  enum class Phase : std::uint8_t {
    clean,        // a copy of its value, or scratch that nobody is writing
    written,      // it has changed since it last counted
    closedEmpty,  // the same, and it was empty at a close, which does not count
    accepted,     // it has counted, and is still open
    refused,      // it has been refused as it is; more text may mend it
    broken,       // a write has failed; only emptying it mends that
  };

  // A name under which it goes on saving after its inode has lost it.
  struct Home {
    InodeNumber folder;
    std::string name;
    // Whether it saves only while that name leads to a value, since the name was removed or replaced.
    bool needsValue = false;
  };

  // The value that it is a copy of, from just before that lost its inode. A program may still open the inode,
  // having found it under the name a moment earlier.
  struct Former {
    Reading::Key value;
    Home home;
  };

  // How it came by its name.
  struct Origin {
    Duration created{};
    // It was made by a copy that took its name for free, so it may confirm the value there but not change it.
    bool meantAsNew = false;
    bool renamed = false;
  };

  // `total` counts the bytes of all drafts, and outlives them.
  Draft(std::size_t& total, std::string bytes, mode_t mode, Time modified);
  ~Draft() { total_ -= bytes().size(); }
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;

  const std::string& bytes() const { return *bytes_; }
  // The bytes as they are now, whatever is written later.
  SharedBytes share() const { return bytes_; }
  Phase phase() const { return phase_; }
  bool isPending() const { return phase_ == Phase::written || phase_ == Phase::closedEmpty; }
  bool isRefused() const { return phase_ == Phase::refused || phase_ == Phase::broken; }
  bool isSettled() const { return !isPending() && !isRefused(); }
  const Error& refusal() const { return refusal_.value(); }
  // All that was meant for it, including what failed writes brought.
  std::string attemptedText() const { return bytes() + rejected_; }

  // It is likely to grow to that size.
  void expect(std::size_t size) { ownBytes().reserve(size); }
  // Each of these makes it `written`, unless it stays broken.
  void write(std::size_t offset, std::string_view bytes, Time now);
  void resize(std::size_t size, Time now);
  void restart();
  // Call it before a write. Whether the text up to the end of that is known to stay as it is, and is due to
  // be screened.
  bool settlesWith(std::uint64_t offset, std::size_t length);
  // A write has failed, or has come after one that did.
  void reject(std::uint64_t offset, std::string_view bytes, const Error& error);

  void closeEmpty() { phase_ = Phase::closedEmpty; }
  // It has counted, and its value now shows those bytes, if they are known.
  void accept(std::optional<std::string_view> shown);
  void refuse(const Error& error);
  // Its last writer has let go. False if it differs from what its value shows.
  bool end();

  // The text that it is a difference from: what its writer opened, or last saved. Null if there is none.
  const BasePtr& base() const { return base_; }
  // `isStart` says whether its bytes are now those of the base.
  void setBase(BasePtr base, bool isStart) {
    base_ = std::move(base);
    onlyAppends_ = isStart;
  }
  // Whether it is its base with more at the end, which nobody else has read and so may have saved.
  bool onlyAppends() const { return onlyAppends_; }
  void noteMoreThanAppending() { onlyAppends_ = false; }
  // The values that the writer of a scratch file had open.
  std::vector<ReadingPtr>& sources() { return sources_; }

  mode_t mode() const { return mode_; }
  void setMode(mode_t mode) { mode_ = mode; }
  Time modified() const { return modified_; }
  void setDate(Time date) { modified_ = date; }
  const Origin& origin() const { return origin_; }
  void setOrigin(const Origin& origin) { origin_ = origin; }
  const std::optional<Home>& home() const { return home_; }
  void setHome(Home home) { home_ = std::move(home); }
  const std::optional<Former>& former() const { return former_; }
  void setFormer(Former former) { former_ = std::move(former); }
  // The path that its inode had when it lost its name.
  const std::string& lastPath() const { return lastPath_; }
  void notePath(std::string path) { lastPath_ = std::move(path); }
  // Where its refused text is kept; empty if it is not.
  const std::string& keptAt() const { return keptAt_; }
  void setKeptAt(std::string path) { keptAt_ = std::move(path); }

 private:
  std::string& ownBytes();
  void setSize(std::size_t size);

  std::size_t& total_;
  std::shared_ptr<std::string> bytes_;
  mode_t mode_;
  Time modified_;
  Phase phase_ = Phase::clean;
  Origin origin_;
  std::optional<Error> refusal_;
  std::string rejected_;
  // The hash of what its value showed when it was last accepted.
  std::optional<std::uint64_t> shown_;
  // How far it has been written without a gap from its start, and the bytes spent on screening that.
  std::uint64_t settled_ = 0;
  std::uint64_t screened_ = 0;
  BasePtr base_;
  bool onlyAppends_ = false;
  std::vector<ReadingPtr> sources_;
  std::optional<Home> home_;
  std::optional<Former> former_;
  std::string lastPath_;
  std::string keptAt_;
};

using DraftPtr = std::shared_ptr<Draft>;

class Drafts {
 public:
  // Null if it has none.
  Draft* of(Inode file);
  // The draft whose bytes readers get, or null. An entry whose draft was refused shows its value.
  const Draft* shownFor(Inode file) const;
  // Gives it a clean one, in place of any that it has.
  Draft& add(Inode file, std::string bytes, mode_t mode, Time modified);
  // Makes one that no file shows.
  DraftPtr makeAside(std::string bytes, Time modified);
  // Takes a file's draft away, along with its writers. They count as readers from now on.
  DraftPtr takeAside(Inode file);
  void drop(Inode file);
  // Drops it unless it is open or scratch. That of a small file outlasts an operation on its name, since a
  // reader may have found the name just before, and must then get what it held.
  void dropIfIdle(Inode file);
  // Throws unless a draft may grow to that size. Null stands for an empty one.
  void requireRoom(const Draft* draft, std::uint64_t size) const;
  // The inodes that have one, in order.
  std::vector<InodeNumber> numbers() const;

  void noteOpen(Inode file, bool writes);
  void noteWriter(Inode file) { ++files_.at(file.number()).writers; }
  void noteRelease(Inode file, bool wasWriter);
  bool isOpen(Inode file) const { return find(file) != nullptr && find(file)->opens != 0; }
  // Those who write the draft that the file shows.
  std::size_t writersOf(Inode file) const { return find(file) != nullptr ? find(file)->writers : 0; }
  bool isBeingWritten(Inode file) const;

 private:
  struct File {
    std::size_t opens = 0;
    std::size_t writers = 0;
    DraftPtr draft;
  };

  const File* find(Inode file) const;

  std::size_t bytes_ = 0;
  std::unordered_map<InodeNumber, File> files_;
};

}  // namespace relicfs
