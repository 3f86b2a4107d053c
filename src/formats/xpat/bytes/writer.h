// Plans a save of the text, the region files and the dictionary, leaving out those that have not changed.
#pragma once

#include <optional>
#include <string>

#include "../database.h"
#include "relicfs/store/save_plan.h"

namespace relicfs::xpat {

// Turns a database into files, and remembers what it has written.
class Writer {
 public:
  explicit Writer(Database& database);

  // The files that differ from the previous plan: the text, then region files, then the dictionary.
  SavePlan save(Time now);
  // Whether encoding every set and the dictionary gives the bytes that were read.
  bool reproducesSource() const;

 private:
  // A file's content. `entries`, one for each set, get their offsets and counts.
  std::vector<Piece> layOut(std::size_t file, std::vector<Entry>& entries) const;
  std::vector<Entry> entries() const;
  std::string writeDictionary(std::vector<Entry> entries) const;

  Database& database_;
  std::uint64_t savedText_ = 0;
  // The date of new entries, in seconds.
  std::optional<std::int64_t> date_;
  std::optional<std::string> savedDictionary_;
};

}  // namespace relicfs::xpat
