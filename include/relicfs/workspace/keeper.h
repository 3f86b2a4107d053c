#pragma once

#include <map>
#include <string>
#include <vector>

#include "relicfs/workspace/session.h"

namespace relicfs {

// Keeps what users wrote and no source took, under the state folder, and accounts for it at the end.
class Keeper {
 public:
  explicit Keeper(Surroundings& around) : around_(around) {}

  // Logs that a value's edit was refused and keeps its text. `keptAt` is where an earlier refusal of the same
  // draft went, and is set.
  void refused(const std::string& path, const std::string& cause, const std::string& text,
               std::string& keptAt);
  // A later edit of that value went through. What its draft had put at `keptAt` was only unfinished.
  void accepted(const std::string& path, const std::string& keptAt = {});
  // Keeps a scratch file or a draft that is about to vanish.
  void keepLeftover(const std::string& path, const std::string& bytes);
  // Keeps the whole document of a save that keeps failing.
  void rescue(Session& session);
  // A save has gone through, into the source or beside it.
  void noteSaved(const Session& session);

  // Whether a name is that of a swap or lock file, which nobody misses.
  static bool isDisposable(std::string_view name);
  // The name that a backup's name is made from; empty if it is no backup's.
  static std::string_view backedUpName(std::string_view name);

  struct Account {
    std::vector<std::string> lines;
    // A value's last edit was refused, or edits are not in their source.
    bool troubled = false;
    // The latter.
    bool unsaved = false;
    // Ending now would lose a document's edits.
    bool wouldLose = false;
  };
  // Also tries again to keep what could not be kept, and puts the log beside what was.
  Account account();

 private:
  struct Kept {
    std::string path;
    std::string cause;
    std::string at;
    // The text, for as long as it could not be written.
    std::string text;
    std::size_t hash = 0;
  };
  struct Rescue {
    std::string at;
    std::string cause;
    std::uint64_t edits = 0;
  };

  // Returns the cause of a failure.
  std::string store(std::string_view kind, Kept& kept);

  Surroundings& around_;
  std::vector<Kept> refusals_;
  // The values whose last edit was refused, with that refusal's index.
  std::map<std::string, std::size_t> standing_;
  std::map<std::string, Kept> leftovers_;
  std::map<std::string, Rescue> rescues_;
  // Copies, with their sources.
  std::map<std::string, std::string> conflicts_;
};

}  // namespace relicfs
