// The plain values that pass between a workspace and whoever serves it.
#pragma once

#include <sys/types.h>

#include <cstdint>
#include <functional>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "relicfs/tree/model/node.h"

namespace relicfs {

// Never used twice in a mount.
using InodeNumber = std::uint64_t;
constexpr InodeNumber rootNumber = 1;

// Stands for one opening of a file. Each is higher than the last, and 0 stands for none.
using Handle = std::uint64_t;

// Holds a workspace's mutex. A function that takes one lets go of it while it waits for the disk.
using WorkspaceLock = std::unique_lock<std::mutex>;

struct Attributes {
  InodeNumber number = 0;
  Kind kind = Kind::value;
  mode_t permissions = 0;
  std::uint64_t size = 0;
  std::uint64_t links = 1;
  Time modified;
  // Whether the kernel may remember which name it has. A link may take that name back, and a notice of that
  // would come too late for the caller's next call.
  bool nameLasts = true;
};

enum class Access : std::uint8_t { read, write, overwrite, append };

// A file that has been opened, and what the kernel is to do with its copy of it.
struct Opening {
  Handle handle = 0;
  // Whether its reads must leave that copy alone.
  bool bypassesCache = false;
  bool keepPages = true;
  // The file's bytes, if it should be given them now. No read can be under way, so that cannot block. They
  // are valid until the next call.
  std::string_view pages;
};

enum class Placing : std::uint8_t { atOffset, atEnd, fromMapping };

// A file's bytes, to be put into the kernel's cache before they are asked for.
struct Pages {
  InodeNumber number;
  std::string bytes;
};

// What the kernel must be told to forget.
struct Notices {
  // Attributes, pages and listings. Sending these takes no lock that a waiting caller holds, so they can go
  // before the answer that causes them.
  std::vector<InodeNumber> inodes;
  // Names in folders. These must wait for that answer; until then the old inode answers ESTALE.
  std::vector<std::pair<InodeNumber, std::string>> entries;
};

// What a line of the log is about. Commands choose by this which lines to print.
enum class LogKind : std::uint8_t {
  remark,   // something that the user may like to know
  failure,  // something could not be read or done, and no Account says so
  outcome,  // what became of a text or a save; an Account repeats it if it still matters
  advice,   // what the user must still do; an Account repeats it
};

// Gets each line of the log, without its date.
using Echo = std::function<void(LogKind kind, const std::string& line)>;

// What a user should hear about a mount's edits.
struct Account {
  // The gravest come last.
  std::vector<std::string> lines;
  // A value's last edit was refused, or edits are not in their source.
  bool troubled = false;
  // The latter.
  bool unsaved = false;
  // Ending now would lose a document's edits.
  bool wouldLose = false;
  // Where texts and the sources as they were are kept; empty if none is.
  std::string keptFolder;
  std::string originalsFolder;
};

}  // namespace relicfs
