// Puts the saves of one source into the history. Each becomes a version before the source is replaced, and so
// does the state that it replaces, if the history does not end with that.
#pragma once

#include "relicfs/workspace/versions.h"

namespace relicfs {

class Recorder {
 public:
  struct Change {
    // It has no files if the source is gone.
    Image before;
    Image after;
    Origin origin;
    std::optional<std::int64_t> restored;
    ReadingWishes wishes;
    Time now;
  };

  Recorder(Disk& disk, History& history) : disk_(disk), history_(history) {}

  // Throws std::runtime_error. One of the next two follows, unless the outcome of the save is not known.
  void keep(Change change);
  // Neither fails, since the history can tell by itself what became of a version.
  void noteSaved(const Image& saved) noexcept;
  void noteCalledOff(const std::string& source) noexcept;

  // Frees what only makes the next save quicker.
  void letGo() { last_.reset(); }

 private:
  // What is known of the text of an image.
  struct Summary {
    Digest image{};
    std::optional<Digest> text;
    // A hash of each line.
    std::vector<std::uint32_t> lines;
  };

  // With `trims`, the image loses the files that are no longer part of the document.
  Summary summarise(Image& image, const ReadingWishes& wishes, bool trims) const;
  // Of a version that may be damaged. Before the first there is an empty text.
  Summary summarise(const std::string& source, const std::optional<Version>& version) const;
  static std::optional<LineCounts> countChanges(const Summary& before, const Summary& after);

  Disk& disk_;
  History& history_;
  std::optional<Summary> last_;
  std::optional<std::int64_t> unsettled_;
};

}  // namespace relicfs
