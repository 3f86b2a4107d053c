// Holds the object graph, as the source with the edits on top of it, and finds the ways from a thing to its
// uses and to the top.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "bytes/shape.h"
#include "slots.h"
#include "table.h"

namespace relicfs::aqua {

// A Content that owns its bytes.
struct OwnedContent {
  Type type = Type::nil;
  std::string bytes;
  bool named = false;

  static OwnedContent of(const Content& content) {
    return {content.type, std::string(content.bytes), content.named};
  }
  Content view() const { return {type, bytes, named}; }
};

// The object graph: the source, and the edits on top of it. It keeps no rules; Transaction does.
class Model {
 public:
  explicit Model(Source source);
  // A copy costs the edits and a bit for each byte of the source, and another thread may use it.
  Model(const Model& other);
  Model& operator=(const Model&) = delete;

  const Source& source() const { return source_; }
  std::shared_ptr<const Source> sharedSource() const { return sharedSource_; }
  // A number that nothing has had. Throws Refused if there is none.
  Ref newNumber();
  // One more than the greatest number so far.
  Ref numbers() const { return static_cast<Ref>(touched_.size()); }
  std::size_t memory() const;

  // Grows with every edit.
  std::uint64_t edition() const { return edition_; }
  // How many entries edits have attached.
  std::size_t entriesMade() const { return owners_.size(); }

  // Valid until that thing is edited.
  Content content(Ref thing) const;
  Type type(Ref thing) const { return content(thing).type; }
  // The file that shows a thing's content. Valid until the next call or edit.
  std::string_view file(Ref thing) const;
  void setContent(Ref thing, OwnedContent content);
  // A new thing of that stream, used nowhere yet.
  Ref create(OwnedContent content, Ref stream);
  // Gives a folder a new, empty table that suits its type.
  void clearTable(Ref folder);
  // False if the thing's content and entries are sure to be the source's.
  bool isTouched(Ref thing) const { return touched_[thing]; }
  bool hasNewContent(Ref thing) const { return touched_[thing] && contents_.contains(thing); }

  // The stream that gives a thing its id; for a stream, itself. Nothing moves from one stream to another.
  Ref streamOf(Ref thing) const;
  // The stream around another, or `none`.
  Ref outerStream(Ref stream) const;
  Dialect dialectOf(Ref thing) const;
  // Whether a text is a `[` or `<` token, not a String object.
  bool isBareText(Ref thing) const;
  // Whether an `r` in that stream may lead to the thing.
  bool canRefer(Ref stream, Ref thing) const;

  std::shared_ptr<const Table> table(Ref folder) const;
  // Null unless the folder is a dictionary or a stream.
  std::shared_ptr<const Slots> slots(Ref folder) const;
  // The entry that has that name or alias.
  std::optional<Entry> find(Ref folder, std::string_view name) const;
  std::optional<Entry> entryAt(Ref place) const;
  // None for the top, and for a thing that was removed or that only padding holds.
  std::optional<Entry> home(Ref thing) const;
  // The homes from the top down to a thing. None if it is not in the tree.
  std::optional<std::vector<Entry>> wayTo(Ref thing) const;
  bool isInTree(Ref thing) const { return wayTo(thing).has_value(); }
  // The home and the links of a thing, also those in removed folders: the source's in its order, then others.
  std::vector<Entry> usesOf(Ref thing) const;
  // False if no other folder than that of its home can hold a link to the thing.
  bool mayBeShared(Ref thing) const { return uses_.contains(thing) || source_.isTarget(thing); }

  // False if its name is taken, or it would be a second home.
  bool attach(const Entry& entry);
  void detach(const Entry& entry);

  // Bounds on what lies below a thing. They spare edits a walk through it, and never shrink.
  struct Extent {
    // The levels that it takes in the file, its own included.
    std::size_t height = 0;
    // Whether a link stands below it, or leads below it.
    bool entangled = false;
  };
  Extent extentOf(Ref thing) const;
  // Widens the extents of the folders above an entry to cover it.
  void cover(const Entry& entry);
  // The same for both ends of a link.
  void coverLink(const Entry& link);

  // The thing that was last removed under that name, or `none`. Its removal may be undone.
  Ref lastRemoved(Ref folder, std::string_view name) const;
  void noteRemoved(const Entry& entry) { removed_[{entry.owner, entry.name}] = entry.thing; }

  // Lines for the log.
  std::vector<std::string> remarks;

 private:
  using Tables = std::unordered_map<Ref, std::shared_ptr<Table>>;
  using Names = std::map<std::pair<Ref, std::string>, Ref>;

  std::shared_ptr<Table> loadTable(Ref folder) const;
  Table& editTable(Ref folder);
  // The folder in which the source has that offset, or `none`.
  Ref sourceOwner(Ref site) const;

  std::shared_ptr<const Source> sharedSource_;
  const Source& source_ = *sharedSource_;
  std::uint64_t edition_ = 0;
  std::vector<bool> touched_;
  std::unordered_map<Ref, OwnedContent> contents_;
  // The stream in which each new thing was made.
  std::unordered_map<Ref, Ref> streams_;
  // The last file that was asked for, since a long one is read in many parts.
  mutable Ref shownThing_ = none;
  mutable std::string shown_;
  Tables edited_;
  // Tables that are as in the source. When the recent ones grow heavy, they replace the older ones.
  mutable Tables recent_;
  mutable Tables older_;
  mutable std::size_t recentWeight_ = 0;
  // By place, the last owner of each entry that an edit has attached.
  std::unordered_map<Ref, Ref> owners_;
  // By thing, the place of its last home, if that is not its own number.
  std::unordered_map<Ref, Ref> homes_;
  // By thing, the places that edits have made its links.
  std::unordered_map<Ref, std::set<Ref>> uses_;
  std::unordered_map<Ref, Extent> extents_;
  // By folder and name: places, and things.
  Names aliases_;
  Names removed_;
};

// The levels that a value of that type takes in the file by itself.
constexpr std::size_t levelsOf(Type type) {
  if (type == Type::list) return 2;
  return isFolder(type) || type == Type::text || type == Type::real ? 1 : 0;
}

}  // namespace relicfs::aqua
