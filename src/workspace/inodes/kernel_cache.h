// Keeps what the kernel has cached in step with the documents. The kernel caches everything for good, so each
// edit is reported here, and each reported inode is then compared with its document.
#pragma once

#include <exception>
#include <set>

#include "handles.h"
#include "inode_names.h"

namespace relicfs {

class OpenDocument;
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

constexpr bool isUsersEdit(Cause cause) { return cause == Cause::writing || cause == Cause::naming; }

class KernelCache {
 public:
  KernelCache(Surroundings& around, InodeTable& inodes, ShownTree& tree, Listings& listings, Drafts& drafts,
              Handles& handles, InodeNames& names, PendingNotices& notices)
      : around_(around),
        inodes_(inodes),
        tree_(tree),
        listings_(listings),
        drafts_(drafts),
        handles_(handles),
        names_(names),
        notices_(notices) {}

  // The scope in which an operation edits a document and then moves the names that the kernel moves by
  // itself. The reports are acted on when it ends: sooner, those names would seem to have been lost. After an
  // exception they wait for the end of the request, since the operation may yet be taken back.
  class [[nodiscard]] Refresh {
   public:
    // `written` is a file whose own text caused the reports, and which sees to itself.
    explicit Refresh(KernelCache& cache, Inode written = {}) : cache_(cache), written_(written) {}
    ~Refresh() noexcept(false);
    Refresh(const Refresh&) = delete;
    Refresh& operator=(const Refresh&) = delete;

   private:
    KernelCache& cache_;
    Inode written_;
    int exceptions_ = std::uncaught_exceptions();
  };

  void report(OpenDocument& document, Changes changes, Cause cause);
  // Acts on the reports that no Refresh has seen to.
  void finishRequest();
  // These look again: at all of a document, at an inode and all below it, and at the names in a folder.
  void renewDocument(OpenDocument& document);
  void renew(Inode inode, Cause cause);
  void renewFolder(Inode folder);
  // Versions of a document may have come or gone.
  void renewHistory(OpenDocument& document);
  // Looks whether its name still leads to the same node.
  void recheck(Inode inode) { verify(inode, Cause::naming); }
  // A flood of names that come or go puts off the look at a large folder, so that it does not take quadratic
  // time. These make up for it, in all such folders or before a name is given out.
  void catchUp();
  void catchUp(Inode folder);
  void catchUp(Inode folder, std::string_view name);

 private:
  struct Report {
    std::shared_ptr<OpenDocument> document;
    Changes changes;
    Cause cause;
  };

  void refresh(Inode written);
  void act(const Report& report);
  // Whether its name still leads to the same node. If not, it is retired, or renewed with all below it.
  bool verify(Inode inode, Cause cause);
  void renewNames(Inode folder, Cause cause);
  void renewItself(Inode inode);
  void renewOpenValue(Inode file);

  Surroundings& around_;
  InodeTable& inodes_;
  ShownTree& tree_;
  Listings& listings_;
  Drafts& drafts_;
  Handles& handles_;
  InodeNames& names_;
  PendingNotices& notices_;
  std::vector<Report> reports_;
  Inode written_;
  std::set<InodeNumber> putOff_;
  Duration busyUntil_ = Duration::min();
};

}  // namespace relicfs
