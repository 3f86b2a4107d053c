// Holds an open database: its text, its sets of regions and the files that they came from.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "bytes/dictionary.h"
#include "bytes/pointer_file.h"
#include "cuttings.h"
#include "members.h"
#include "relicfs/tree/model/changes.h"
#include "text.h"

namespace relicfs::xpat {

class Structure;

// A file of pointers that holds sets.
struct RegionFile {
  // A stretch after the header that was one set when the file was read.
  struct Run {
    std::uint64_t offset = 0;
    std::uint64_t length = 0;
    SetIndex set = 0;
  };

  // As the dictionary records it, and as a SavePlan names it.
  std::string recorded;
  std::string path;
  BlobPtr original;
  Layout layout;
  // In the order of the file.
  std::vector<Run> runs;
  // Whether two runs share pointers.
  bool overlaps = false;
  // Why it cannot be written; empty if it can.
  std::string lock;
  // Whether it is built to hold several sets, so that a new one may join them.
  bool shared = false;
  // What the last save left in it; nothing if it has yet to be made.
  std::vector<Piece> saved;
};

// A named set of regions.
struct Set {
  // Its offset and count are as they were read, and its description is not kept up.
  Entry entry;
  std::string folderName;
  // As stored.
  std::optional<std::string> description;
  // Both are missing if its file is.
  std::optional<std::size_t> file;
  MembersPtr members;
  // False once it is removed. It still moves with the text, since it may come back.
  bool present = true;
  // The regions' files that a copy brought before `ranges`, each with a hash of its bytes. After that, only
  // those that differ from their region are left.
  std::map<std::string, std::uint64_t> awaited;
};

// Where a region is kept.
struct RegionKey {
  SetIndex set = 0;
  std::uint32_t numbering = 0;
  Slot slot = 0;

  auto operator<=>(const RegionKey&) const = default;
};

enum class Role : std::uint8_t {
  top,
  text,
  sets,
  set,
  description,
  ranges,
  region,
  structure,
  nest,
  nestLink,
  textView,
  page
};

inline NodeId nodeId(Role role, std::uint64_t index = 0, std::uint32_t owner = 0) {
  return {static_cast<std::uint32_t>(role), owner, index};
}

// A text, its sets of regions, and the files that hold them.
class Database {
 public:
  // The absolute path of the source.
  std::string path;
  // None for a bare region or export file, which has one set.
  std::optional<Dictionary> dictionary;
  std::optional<Text> text;
  // The text as it was read, if it is one file.
  BlobPtr originalText;
  // As a SavePlan names it.
  std::string textPath;
  // Why the text cannot be written; empty if it can.
  std::string textLock;
  // Counts the edits of the text that stand; no two states of it have the same.
  std::uint64_t textVersion = 0;
  std::vector<RegionFile> files;
  // Sets are only ever added.
  std::vector<Set> sets;
  std::map<std::string, SetIndex, std::less<>> setsByName;
  // A free name beside the dictionary, for a file of new sets.
  std::string spareFileName;
  Cuttings cuttings;
  // What was unusual in finding the files.
  std::vector<std::string> oddities;

  // Adds a set under its folderName.
  SetIndex addSet(Set set);
  MembersPtr makeMembers(std::vector<Span> spans, const std::vector<std::string>& names = {});
  // Why a set's regions cannot be changed; empty if they can.
  std::string_view lockOf(SetIndex set) const;
  // Throws EACCES with that reason.
  void requireWritable(SetIndex set) const;
  bool holdsMatches(SetIndex set) const { return sets[set].file && files[*sets[set].file].layout.matches; }
  // Whether a set's regions are shown as files.
  bool showsRegions(SetIndex set) const { return text && sets[set].members && !holdsMatches(set); }
  // Whether the text has other bytes, or one of the dictionary's sets other pointers, than when it was read.
  bool hasNewText() const;
  bool hasNewPointers(SetIndex set) const;
  std::size_t regionCount() const;
  std::size_t memory() const;

  // A region is known by the place where it first was. These convert between that and its present place.
  RegionKey placeOf(RegionKey identity) const;
  RegionKey identityOf(SetIndex set, Slot slot) const;
  void recordMove(RegionKey identity, RegionKey place);
  NodeId regionId(SetIndex set, Slot slot) const;

  // The nesting of all regions, worked out when it is first asked for.
  std::shared_ptr<const Structure> structure();
  // Reports that regions nest differently now.
  void restructure(Changes& changes);
  // Reports that one region was removed or put back.
  void reportPresence(SetIndex set, Slot slot, Changes& changes);
  // Reports that a set's pointers have changed.
  void reportRanges(SetIndex set, Changes& changes);
  // The text of a set's `ranges`. Only the last one that was asked for is kept.
  const std::string& shownRanges(SetIndex set);

  // Counts an edit of the text or of any pointers. `undo` is then called only if all later ones were undone.
  Undo record(std::function<void(Changes&)> undo);
  // The same for an edit whose `undo` can tell by itself whether it is safe.
  Undo recordLoosely(Undo undo);
  // The same for an edit that is never undone.
  void recordFinal() { recordLoosely({}); }
  // A number that it has not given before.
  std::uint64_t freshNumber() { return ++numbers_; }

  void remark(std::string line) { remarks_.push_back(std::move(line)); }
  // Logs a line unless it has been logged before.
  void remarkOnce(const std::string& line);
  std::vector<std::string> takeRemarks() { return std::exchange(remarks_, {}); }

 private:
  std::map<RegionKey, RegionKey> places_;
  std::map<RegionKey, RegionKey> identities_;
  std::shared_ptr<const Structure> structure_;
  // The one that the present edit has made obsolete.
  std::shared_ptr<const Structure> retired_;
  // For each edit that was taken back, whether the structure had been worked out after it. An edit that is
  // made again works it out as well, or the next one would leave no gaps in its names.
  std::vector<bool> hadStructure_;
  std::optional<std::pair<SetIndex, std::string>> shownRanges_;
  std::uint64_t numbers_ = 0;
  std::uint32_t numberings_ = 0;
  std::uint64_t state_ = 0;
  std::vector<std::string> remarks_;
  std::set<std::string> remarked_;
};

}  // namespace relicfs::xpat
