// The record of a save that takes several steps, which exists only while that save runs. Appends are undone
// by it; replacements, whose new files are complete before it is written, are finished. relicfs-safety(7)
// gives its bytes. A journal may have come with a download or from another user, so it is trusted no further
// than whoever made it could have gone without us.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "relicfs/store/disk.h"

namespace relicfs {

struct Journal {
  struct Entry {
    // Absolute here, and relative to the journal's folder on disk.
    std::string path;
    // The file's size before the save; none if it did not exist.
    std::optional<std::uint64_t> oldSize;
    // Of an append, the bytes added. Of a replacement, the fingerprint of the old file.
    std::string bytes;

    // The file that was there when the journal was loaded.
    std::optional<FileInfo> seen;

    bool isInPlace() const { return bytes == inPlace; }
  };

  // Stands for the fingerprint of a file that is overwritten, because no new one could take its place.
  static constexpr std::string_view inPlace = "in place";

  std::string path;
  bool appends = false;
  std::vector<Entry> entries;

  // Enough of a file to tell it from what another program may have put in its place.
  static std::string fingerprint(Disk& disk, const std::string& path);

  std::string encode() const;
  // Null if the bytes are incomplete, as when the save ended before it touched anything. Throws if they are
  // of a later version.
  static std::unique_ptr<Journal> decode(std::string_view bytes, const std::string& path);
  // The journal of a source, or null. Throws if it is not to be trusted, or if a file has since been changed
  // by someone else.
  static std::unique_ptr<Journal> load(Disk& disk, const std::string& source, bool isFolder);

  // Throws, with that cause and with what to do.
  [[noreturn]] void distrust(const std::string& cause) const;
  const Entry* find(const std::string& file) const;
  // Brings the files to the old state or the new, durably.
  void replay(Disk& disk) const;
};

}  // namespace relicfs
