// Keeps the inodes in step with their documents, and collects what the kernel must forget. The kernel caches
// everything for good, so every change of a name or a node passes through here.
//
// An operation edits first, then moves the names that the kernel moves by itself, and then calls refresh().
// Whatever else the edit has changed is found there, by comparing each reported inode with its document.
#pragma once

#include <set>

#include "inode_table.h"

namespace relicfs {

class Drafts;
class KeptTexts;
class Listings;
class OpenDocument;
class ShownTree;
struct Found;
struct Surroundings;

// Up to this many entries, looking at each of them after every edit costs little.
constexpr std::size_t smallFolder = 300;

// Where a change came from.
enum class Cause : std::uint8_t {
  writing,  // a value was written; it dates what it changes, and brings back a hidden entry that it changes
  naming,   // a name came or moved, which does the same
  removal,  // a name went, or that was taken back
  upkeep,   // a save, or a look at the disk
  reload,   // the document has been read anew, which brings back all hidden entries
};

class KernelCache {
 public:
  KernelCache(Surroundings& around, InodeTable& inodes, ShownTree& tree, Listings& listings, Drafts& drafts,
              KeptTexts& kept)
      : around_(around), inodes_(inodes), tree_(tree), listings_(listings), drafts_(drafts), kept_(kept) {}

  void report(OpenDocument& document, Changes changes, Cause cause);
  // Acts on what has been reported. A file that has just been `written` is left to see to itself.
  void refresh(Inode written = Inode());
  // These look again: at all of a document, at an inode and all below it, and at the names in a folder.
  void renewDocument(OpenDocument& document);
  void renew(Inode inode, Cause cause);
  void renewFolder(Inode folder);
  // Looks whether its name still leads to the same node.
  void recheck(Inode inode) { verify(inode, Cause::naming); }
  // A flood of names that come or go puts off the look at a large folder, so that it does not take quadratic
  // time. These make up for it, in all such folders or before a name is given out.
  void catchUp();
  void catchUp(Inode folder);
  void catchUp(Inode folder, std::string_view name);

  // A new scratch inode, in place of a hidden one of that name.
  Inode addScratch(Inode folder, std::string_view name, Kind kind);
  // Gives an inode a name, in place of any that has it. The kernel does the same.
  void place(Inode inode, Inode folder, std::string_view name);
  // Leaves it as scratch without a name, to be placed or retired. The kernel takes the name away too.
  void unname(Inode inode);
  // Takes an inode's name away for good, and those of all below it. Unless the kernel is doing the same, it
  // is told. For a hidden inode, this lets the entry show again.
  void retire(Inode inode, bool kernelKnows);
  // Hides an entry whose name has no inode.
  Inode hide(Inode folder, std::string_view name, const Found& entry);

  // Has the kernel forget an inode's attributes, and its bytes or its listing.
  void notice(Inode inode);
  Notices takeNotices() { return std::exchange(notices_, {}); }
  // Frees the inodes that nobody needs.
  void sweep();

 private:
  struct Report {
    std::shared_ptr<OpenDocument> document;
    Changes changes;
    Cause cause;
  };

  void act(const Report& report);
  // False if it was retired, or has been renewed with all below it.
  bool verify(Inode inode, Cause cause);
  void renewNames(Inode folder, Cause cause);
  void renewItself(Inode inode);
  void orphan(Inode inode, bool kernelKnows);

  Surroundings& around_;
  InodeTable& inodes_;
  ShownTree& tree_;
  Listings& listings_;
  Drafts& drafts_;
  KeptTexts& kept_;
  std::vector<Report> reports_;
  Inode written_;
  Notices notices_;
  std::set<InodeNumber> putOff_;
  Duration busyUntil_ = Duration::min();
};

}  // namespace relicfs
