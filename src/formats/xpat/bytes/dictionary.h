// Reads a data dictionary, and writes it again as changes to the bytes that were read.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "tagged.h"

namespace relicfs::xpat {

// What a dictionary says of one set. Texts are bytes, with their escapes expanded.
struct Entry {
  std::string name;
  std::string description;
  // The region file's path, as recorded.
  std::string file;
  // In bytes, from the end of that file's header.
  std::uint64_t offset = 0;
  // In pointers.
  std::uint64_t count = 0;
  // Which of the dictionary's own entries this is or was; none for a new one.
  std::optional<std::size_t> origin;
  // Whether the name is stored with an escape, so that XPAT knows the set by another.
  bool isNameEscaped = false;
};

// A file as a dictionary records it.
struct RecordedFile {
  std::string path;
  std::uint64_t offset = 0;
  // Its ModDate, in seconds.
  std::optional<std::uint64_t> date;
};

// A text that XPAT puts together from many files (MFS).
struct ManyFiles {
  // The path of the file map, less its suffix.
  std::string map;
  std::vector<std::string> folders;
  // Whether a filter stands between the files and the text.
  bool filtered = false;
};

// A data dictionary as it was read.
class Dictionary {
 public:
  // Throws Damaged.
  explicit Dictionary(BlobPtr file);

  std::string_view bytes() const { return tagged_.bytes(); }
  std::size_t memory() const { return tagged_.memory() + entries_.size() * sizeof(Entry); }

  const std::vector<Entry>& entries() const { return entries_; }
  // Whether an entry's Region holds that path of tags.
  bool has(std::size_t entry, std::string_view path) const;
  // Whether an entry's Type is the only one known.
  bool holdsPairs(std::size_t entry) const;
  // The plain files that it gives as its text.
  std::vector<RecordedFile> textFiles() const;
  std::optional<ManyFiles> manyFiles() const;

  // The files that a path of tags leads to, from the top or from an entry's Region.
  std::vector<RecordedFile> filesAt(std::string_view path) const { return filesAt(database_, path); }
  std::vector<RecordedFile> filesAt(std::size_t entry, std::string_view path) const {
    return filesAt(regions_[entry], path);
  }
  // The names and paths that are stored with an escape, as they are stored.
  std::set<std::string> escapedNames() const;

  // The bytes with `entries` in place of its own, and no other change. New entries go last, dated `date`.
  std::string rewrite(const std::vector<Entry>& entries, std::int64_t date) const;

 private:
  std::vector<RecordedFile> filesAt(const Tagged::Element* from, std::string_view path) const;
  Entry readEntry(const Tagged::Element* region) const;

  Tagged tagged_;
  const Tagged::Element* database_;
  std::vector<const Tagged::Element*> regions_;
  std::vector<Entry> entries_;
};

// A dictionary with one text file, no sets, and a word index that `xpatbld -D` can build. The paths have no
// literalFault.
std::string makeDictionary(std::string_view textPath, std::string_view indexPath, std::int64_t date);

}  // namespace relicfs::xpat
