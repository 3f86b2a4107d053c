// The versions of one user's sources, by their paths. Any number of processes may use the same history at
// once, each thread through an object of its own. src/store/history/README.md describes what is stored.
#pragma once

#include "relicfs/store/history/image.h"

namespace relicfs {

class Database;

// How a version came about.
enum class Origin : std::uint8_t {
  found,      // the source as it was before relicfs first saved it
  outside,    // another program left it so
  text,       // a save of edits of the whole text
  tree,       // a save with any other edit
  restore,    // an earlier version was brought back
  timestamp,  // a source that keeps its own versions has it; this is never stored
};

std::string_view nameOf(Origin origin);

// How a source was read: the name of its format, and the options that helped to find its files.
struct ReadAs {
  std::string format;
  std::string text;
  std::string base;
};

struct LineCounts {
  std::uint64_t added = 0;
  std::uint64_t removed = 0;
};

struct Version {
  std::int64_t number = 0;
  Time time;
  Origin origin = Origin::found;
  // The number of the version that a restore brought back.
  std::optional<std::int64_t> restored;
  // Against the version before. None if either has no text, as a damaged source has not.
  std::optional<LineCounts> lines;
  ReadAs readAs;
  // Of its image, and of its text.
  Digest digest{};
  std::optional<Digest> textDigest;
  // False from when it is kept until the source is known to have been replaced.
  bool isSettled = true;
};

// Failures throw std::runtime_error. Nothing is opened until it is needed, and nothing is made by reading.
class History {
 public:
  // Larger sources have no versions.
  static constexpr std::uint64_t largestSource = std::uint64_t{64} << 20;

  History(Disk& disk, const std::string& stateRoot);
  ~History();
  History(const History&) = delete;
  History& operator=(const History&) = delete;

  // The known sources that are `path` or lie below it, in order.
  std::vector<std::string> sourcesIn(const std::string& path);
  // The oldest first. `present` is the digest of the source as it is, by which a last version that never
  // reached it is left out.
  std::vector<Version> versionsOf(const std::string& source, const std::optional<Digest>& present = {});
  std::optional<Version> find(const std::string& source, std::int64_t number);
  // The last that versionsOf would give.
  std::optional<Version> latest(const std::string& source, const std::optional<Digest>& present);
  // The newest version with that text, if every later one came of an edit of the text.
  std::optional<Version> findByText(const std::string& source, const Digest& text);
  // Whether the source has been that image in that version or a later one.
  bool hasBeen(const std::string& source, const Digest& image, std::int64_t since);
  Image imageOf(const std::string& source, std::int64_t number);
  // The same without the bytes.
  Image filesOf(const std::string& source, std::int64_t number);

  // A version that is to be kept. It gets its number here.
  struct Entry {
    Version version;
    Image image;
  };
  // Keeps versions, all or none, and durably. `present` is as for versionsOf. The caller is the source's one
  // writer. Returns the number of the last.
  std::int64_t add(const std::string& source, const std::optional<Digest>& present,
                   std::vector<Entry> entries);
  // The source has become that version. `saved` gives the modes and dates that its files have got.
  void settle(const Image& saved, std::int64_t number);
  // The source will not become that version.
  void withdraw(const std::string& source, std::int64_t number);
  // Makes a source known that keeps its versions itself.
  void note(const std::string& source);

  // Removes the versions of those sources, or only those from before a time, and returns how many.
  std::uint64_t forget(const std::vector<std::string>& sources, std::optional<Time> before);

 private:
  // Null if there is no history yet, unless it `makes` one.
  std::shared_ptr<Database> open(bool makes);

  Disk& disk_;
  std::string folder_;
  std::shared_ptr<Database> database_;
};

}  // namespace relicfs
