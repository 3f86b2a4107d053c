// Every guess at what a program means to do, by the time between its calls, by its process, or by the look of
// a name or a text. Each rule has a name, under which relicfs-tree(7) explains it. A wrong guess may fail a
// call or hold back a removal; it never loses what a document held.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <unordered_map>

#include "relicfs/workspace/terms.h"
#include "removal_run.h"

namespace relicfs {

class Guesses {
 public:
  explicit Guesses(const Clock& clock) : clock_(clock) {}

  // Replacing. Editors remove or empty a file in order to write it, so that edit is saved only after this
  // delay; and if the new text comes soon and is refused, the old value stays.
  static constexpr Duration replacingDelay = std::chrono::milliseconds(900);
  static bool isReplacement(Duration removed, Duration created);

  // Parking. A file that is empty or holds a link's target, where a link was, is an archiver's placeholder.
  static bool isParked(std::string_view bytes, std::string_view target);

  // Side files. Nobody misses a swap or lock file, nor a backup of a name that exists again.
  static bool isDisposable(std::string_view name);
  // The name that a backup's name is made from; empty if it is no backup's.
  static std::string_view backedUpName(std::string_view name);
  // Whether moving a document to that name may be an editor's way to save it.
  static bool isMovingAside(std::string_view name, std::string_view newName);

  // Removing a tree. Removals with no pause of a second between them may be `rm -r`.
  // This gives a folder's part in the run that is going on, or null.
  RemovalRun* runIn(InodeNumber folder);
  // Makes the run go on, or begins one. `survey` is called if it has only now reached the folder.
  RemovalRun& joinRun(InodeNumber folder, const std::function<RemovalRun::Start()>& survey);
  // Taking back a long run is no pause in it.
  void prolongRun() { lastRemoval_ = clock_.elapsed(); }
  void noteOtherEdit() { ++otherEdits_; }

  // Copying. cp insists that each name in a folder that it has made is free, but one file can bring others
  // into being. So for a second after it has made a file there, it is told that they are.
  void noteNewFolder(pid_t caller, InodeNumber folder);
  // Whether the caller is copying into that folder.
  bool noteExclusiveFile(pid_t caller, InodeNumber folder);
  bool isCopyingInto(pid_t caller, InodeNumber folder) const;
  // While this lives, time goes into an edit or a save, so it is no pause of a copy that waits for that.
  class Work {
   public:
    explicit Work(Guesses& guesses) : guesses_(guesses), start_(guesses.clock_.elapsed()) {}
    ~Work();
    Work(const Work&) = delete;
    Work& operator=(const Work&) = delete;

   private:
    Guesses& guesses_;
    Duration start_;
  };

  // Restoring. A process that has put something back unchanged, and has listed no folder, is unpacking an
  // archive. It may put back read-only files; a link that it removes is only hidden until it is done, since
  // it may make links last; and a name that it has found free stays free for it.
  void noteUnchanged(pid_t caller);
  void noteListing(pid_t caller, InodeNumber folder);
  // One that has met a refusal may give up half-way, so what it has hidden comes back.
  void noteRefusal(pid_t caller);
  bool isRestoring(pid_t caller) const;
  // An archive may begin with links. These are those that a restorer removed just before it showed itself.
  using Names = std::vector<std::pair<InodeNumber, std::string>>;
  void noteRemovedLink(pid_t caller, InodeNumber folder, const std::string& name);
  Names takeEarlyLinks(pid_t caller);
  void noteFree(pid_t caller, InodeNumber folder, std::string_view name, bool isFree);
  bool wasFree(pid_t caller, InodeNumber folder, std::string_view name) const;

  // The hidden inodes of removals that wait to be taken back: by the restorer `caller`, or if that is 0
  // within a second, as for a document that an editor has moved aside.
  void postpone(InodeNumber hidden, pid_t caller);
  struct Postponed {
    InodeNumber hidden;
    // Whether it is to be carried out rather than dropped.
    bool holds;
  };
  // Those that have waited long enough, and all of the restorers' if `hurry`.
  std::vector<Postponed> takePostponed(bool hurry);
  // Whether some may have, now that another process calls.
  bool mayBeDue(pid_t caller) const { return !restorers_.empty() && !restorers_.contains(caller); }
  // Forgets the processes that have ended.
  void prune();

 private:
  struct Process {
    bool hasListed = false;
    // The folders that it has made, whether it is copying into each, and until when.
    std::unordered_map<InodeNumber, bool> made;
    Duration copiesUntil{};
    Names removedLinks;
  };
  struct Restorer {
    Duration lastCall{};
    bool wasRefused = false;
    std::vector<InodeNumber> hidden;
    std::set<std::pair<InodeNumber, std::string>> freeNames;
  };

  using Runs = std::unordered_map<InodeNumber, RemovalRun>;

  const Clock& clock_;
  std::optional<Duration> lastRemoval_;
  Runs runs_;
  std::uint64_t otherEdits_ = 0;
  std::map<pid_t, Process> processes_;
  std::map<pid_t, Restorer> restorers_;
  std::vector<std::pair<InodeNumber, Duration>> movedAside_;
};

}  // namespace relicfs
