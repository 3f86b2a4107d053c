// The edits of documents that file operations come down to. Each takes the document's lock, has the edit
// remembered, and tells the save schedule and the kernel's cache of it. None touches an inode: the caller
// moves its own names afterwards, within a KernelCache::Refresh.
#pragma once

#include "../inodes/drafts.h"
#include "../inodes/kernel_cache.h"
#include "steps.h"

namespace relicfs {

class Documents;
class Guesses;
class RememberedNames;
class SaveSchedule;

class Edits {
 public:
  Edits(Surroundings& around, Documents& documents, ShownTree& tree, KernelCache& cache,
        RememberedNames& names, Bases& bases, Readings& readings, SaveSchedule& schedule, Guesses& guesses,
        KeptTexts& kept)
      : around_(around),
        documents_(documents),
        tree_(tree),
        cache_(cache),
        names_(names),
        bases_(bases),
        readings_(readings),
        schedule_(schedule),
        guesses_(guesses),
        kept_(kept) {}

  // Whether the caller may write that file, or have names come and go in that folder.
  bool mayChange(Inode inode, pid_t caller);
  // Throws unless that holds for a folder.
  void requireOpenFolder(Inode folder, pid_t caller);
  // Whether a file or link of that name would be part of a document.
  bool belongs(Inode folder, const std::string& name, Kind kind);
  // Whether a file with those bytes only holds the place of the link of that name.
  bool isParked(Inode folder, const std::string& name, std::string_view bytes);
  // Throws Refused if no text that starts like this could be saved under that name.
  void screen(Inode folder, const std::string& name, std::string_view start);

  // The value that saving under a name would change, if there is one.
  std::optional<Spot> valueAt(Inode folder, const std::string& name);

  // A long text is being written to a value. Returns the size that this has now.
  std::uint64_t expectText(Inode file);

  struct Text {
    SharedBytes bytes;
    Draft::Origin origin;
    // The file that holds it, if that may be closed again; otherwise 0.
    InodeNumber file = 0;
    pid_t caller = 0;
    // Whether nobody waits for it, so that an emptying can wait for the next text.
    bool isUnhurried = false;
    // What it is a difference from, if that is known.
    BasePtr base;
    // Whether the value is known to be as `base` has it.
    bool isCurrent = false;
    // Whether it is `base` with more at the end, which goes to the end of whatever the value holds now.
    bool onlyAppends = false;
  };
  // These save a text or a link's target under a name that belongs. They throw Refused or NotYet. True if
  // the text had to be merged with other edits.
  bool storeFile(Inode folder, const std::string& name, const Text& text);
  void storeLink(Inode folder, const std::string& name, std::string_view target, pid_t caller);
  // A file has been made under that name. If it was a link's, the link is back behind it.
  void standIn(Inode folder, const std::string& name);
  // Brings back the value of a name whose new file was refused, if that file was to replace it.
  void reinstate(Inode folder, const std::string& name, Duration created);
  // Takes back what the earlier closes of a file's draft have saved.
  void takeBackDraft(InodeNumber file);

  void addFolder(Inode folder, const std::string& name);
  // False if the format sees no move in it.
  bool move(Inode folder, const std::string& name, Inode to, const std::string& newName);
  void remove(Inode folder, const std::string& name);
  // Takes back the removal of a name. False if there is none, or it cannot be done.
  bool restore(Inode folder, const std::string& name);

 private:
  struct NewDocument {
    const Format* format;
    std::string path;
  };

  Spot spotOf(Inode folder, const std::string& name);
  // The value that saving under a name means, behind a link or in a mounted folder's document.
  std::optional<Spot> homeOf(Inode folder, const Spot& spot);
  // The source that a text under a free name of a mounted folder is to become, if any.
  std::optional<NewDocument> newDocumentAt(const Spot& spot) const;
  // The text merged with the edits since its base; null if there are none. Throws Refused.
  static SharedBytes mergedWithValue(const Text& text, const Spot& home, const Value& value);
  bool storeValue(Inode folder, const Spot& spot, const Text& text);
  void writeValue(Inode folder, const Spot& spot, Spot home, const Text& text);
  void pointLink(Inode folder, const Spot& spot, std::string_view target, pid_t caller);
  // Takes back a removal, and says when that was made. None if there is none to take back.
  std::optional<Duration> restore(const Spot& spot, Duration delay);
  // Removes the entry if there is one, and remembers `when` as the time of that. A removal that was taken
  // back for a text which is then refused is made again with its first time.
  void removeAsOf(const Spot& spot, Duration when);
  // Whether that value, with that text, vanished because another was emptied, as an XPAT region does with
  // the region around it. It comes back when the other is filled again, so its text need not be stored.
  bool wasLostToEmptying(const Spot& spot, std::string_view text, bool isWhole);
  // If a whole text is that of an earlier state, brings that state back and returns true. `home` is found
  // anew if the document has had to be replaced.
  bool bringsBackState(Spot& home, const Text& text);
  // False if the image cannot be read.
  bool returnTo(OpenDocument& document, std::optional<Image> image, const Base* base);
  // Runs one edit, which is saved no sooner than `delay`. `base` is that of its text.
  void run(OpenDocument& document, Cause cause, Duration delay, const std::function<void(Outcome&)>& act,
           const Base* base = nullptr, bool isOfText = false);

  Surroundings& around_;
  Documents& documents_;
  ShownTree& tree_;
  KernelCache& cache_;
  RememberedNames& names_;
  Bases& bases_;
  Readings& readings_;
  SaveSchedule& schedule_;
  Guesses& guesses_;
  KeptTexts& kept_;
};

}  // namespace relicfs
