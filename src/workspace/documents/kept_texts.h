// Keeps what users wrote and no source took, under the state folder, and accounts for it at the end.
#pragma once

#include <map>

#include "../surroundings.h"
#include "relicfs/workspace/terms.h"

namespace relicfs {

class OpenDocument;

class KeptTexts {
 public:
  explicit KeptTexts(Surroundings& around) : around_(around) {}

  // Logs that a value's edit was refused, keeps its text, and returns where. `keptAt` is where an earlier
  // refusal of the same draft went.
  std::string refused(const std::string& path, const std::string& cause, const std::string& text,
                      const std::string& keptAt);
  // A later edit of that value went through. What its draft had put at `keptAt` was only unfinished.
  void accepted(const std::string& path, const std::string& keptAt);
  // Keeps a scratch file or a draft that is about to vanish, unless nobody would miss it.
  void keepScratch(const std::string& path, const std::string& bytes);
  // Keeps the text of a file that stood in for a link, now that the link has been put back.
  void keepTakenBack(const std::string& path, const std::string& bytes);
  // Keeps the whole document of a save that keeps failing.
  void rescue(OpenDocument& document);
  // A save has gone through, into the source or beside it.
  void noteSaved(const OpenDocument& document);

  // Also tries again to keep what could not be kept, and puts the log beside what was.
  Account account();

 private:
  struct Kept {
    std::string path;
    std::string cause;
    std::string at;
    // The text, for as long as it could not be written.
    std::string text;
    std::uint64_t hash = 0;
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
