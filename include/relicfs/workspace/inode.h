#pragma once

#include <sys/types.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "relicfs/tree/error.h"
#include "relicfs/tree/node.h"

namespace relicfs {

class Session;
struct Inode;

// Never used twice in a mount.
using InodeNumber = std::uint64_t;
constexpr InodeNumber rootNumber = 1;

enum class Standing : std::uint8_t {
  entry,    // it shows a node
  scratch,  // it lives in memory only
  hidden,   // it stands for a permanent node that was removed; the kernel never sees it
  gone,     // it has lost its name, but may still be open
};

// Text on its way into a document, from the first write until the last writer lets go.
struct Draft {
  // Whether it has changed since it was last applied, and whether it has been closed since.
  bool unapplied = true;
  bool closed = false;
  // Takes back the last close, so that the next is a difference from the state at open.
  Undo undo;
  // The hash of what the node showed after that close.
  std::optional<std::size_t> shown;
  std::optional<Error> refusal;
  // After a write has failed, what it and the later ones brought. Only truncation mends the draft then.
  std::optional<std::string> rejected;
  // Where its refused text is kept.
  std::string keptAt;
  // How far it has been written without a gap from its start, and the bytes spent on screening that.
  std::uint64_t settled = 0;
  std::uint64_t screened = 0;
};

// The bytes of a scratch file, a scratch link's target, or the text of a value that is open.
class Content {
 public:
  // `total` counts the bytes of all contents, and outlives them.
  Content(std::size_t& total, std::string bytes, Time now) : modified(now), created(now), total_(total) {
    assign(std::move(bytes));
  }
  Content(const Content&) = delete;
  Content& operator=(const Content&) = delete;
  ~Content() { total_ -= bytes_.size(); }

  const std::string& bytes() const { return bytes_; }
  void assign(std::string bytes);
  void resize(std::size_t size);
  void write(std::size_t offset, std::string_view bytes);

  std::optional<Draft> draft;
  Time modified;
  Time created;
  mode_t mode = 0644;
  // It was created by a copy that took its name for free, so it may confirm the value there but not change
  // it.
  bool meantAsNew = false;

 private:
  std::size_t& total_;
  std::string bytes_;
};

// How to bring back an entry that was removed.
struct Remnant {
  Undo undo;
  Kind kind = Kind::value;
  // Whether a regular file under its name would save a value.
  bool takesFile = false;
  Time removed;
  // Whether it counted as an edit, and the count of its document's saves at the time.
  bool counted = false;
  std::uint64_t saves = 0;
};

// A name in a listing. Its offset never changes, whatever comes and goes around it.
struct Listed {
  std::string name;
  std::uint64_t offset;
};

// A folder's part in the latest run of removals, which may turn out to be `rm -r`.
struct RemovalRun {
  std::uint64_t number = 0;
  std::vector<std::string> removed;
  std::set<std::string> refused;
  // What a small folder listed when the run reached it, and how many other edits the mount had seen.
  std::optional<std::set<std::string>> listedBefore;
  std::uint64_t editsBefore = 0;
  // Links that went with another one, such as the two sides of a cell that is its own neighbour.
  std::set<std::string> takenAlong;
  pid_t remover = 0;
  // The one of them that the remover has just been told is there.
  std::string promised;
};

// Up to this many entries, looking at each of them after every edit costs little.
constexpr std::size_t smallFolder = 300;

// A value up to this size is copied while it is open, so that it outlives a removal from elsewhere.
constexpr std::size_t smallValue = std::size_t{1} << 20;

// What the workspace keeps about a folder.
struct Directory {
  // Only those that somebody needs. The keys view the children's names.
  std::unordered_map<std::string_view, Inode*> children;
  std::vector<Listed> listing;
  bool listingCurrent = false;
  // Offsets 1 and 2 follow `.` and `..`.
  std::uint64_t lastOffset = 2;
  std::unordered_map<std::string, Remnant> remnants;
  RemovalRun run;
  // The process that made it, and until when that process counts as copying into it.
  pid_t maker = 0;
  Duration copyingUntil{};
};

// A file as the kernel knows it.
struct Inode {
  InodeNumber number = 0;
  // Null for the root, and once it is gone.
  Inode* parent = nullptr;
  std::string name;
  // The document that it belongs to, and its place among that document's inodes.
  std::shared_ptr<Session> session;
  std::uint32_t slot = 0;
  // Its offset in its folder's listing, if it has been listed.
  std::uint64_t offset = 0;
  // Null while its document is dropped. One that is gone has a node only if it still saves to it.
  NodePtr node;
  NodeId id;
  std::unique_ptr<Content> content;
  std::unique_ptr<Directory> directory;
  std::uint64_t lookups = 0;
  std::uint32_t opens = 0;
  std::uint32_t writers = 0;
  Kind kind = Kind::value;
  Standing standing = Standing::entry;
  // It is in `.relicfs/original`, where nothing changes.
  bool frozen = false;
  // It is gone, and not by an operation on its own name, so whoever is writing it does not know.
  bool lostFromElsewhere = false;
  // The kernel has been told something about it since it was last told to forget.
  bool cached = false;
  // The kernel has been given its bytes, or has been told to forget them and may not have done so yet.
  bool pagesGiven = false;
  bool pagesStale = false;

  Draft* draft() const { return content && content->draft ? &*content->draft : nullptr; }
  // Whether it is gone, with nothing left to show. A reader may have found its name just before another
  // process took that away, and must then get what it held.
  bool isStale() const { return standing == Standing::gone && opens == 0 && (lostFromElsewhere || !content); }
  // Whether its content can go. That of a small file outlasts its name, for such a reader.
  bool isDoneWithContent() const {
    return opens == 0 &&
           (standing != Standing::gone || lostFromElsewhere || content->bytes().size() > smallValue);
  }
  // Whether it is the top of a document that stands in a mounted folder.
  bool isPortal() const { return parent != nullptr && session != parent->session; }
  // From the top of the mount, or from the folder `top`.
  std::string path(const Inode* top = nullptr) const;
};

}  // namespace relicfs
