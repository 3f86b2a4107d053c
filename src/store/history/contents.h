// Stores the bytes of the files of one source's versions, each once. The Nth content of a file is a
// difference from the one whose number is N without its lowest bit, so none is more than log N steps from a
// whole one, and none is written again when the next arrives. The caller runs a transaction.
#pragma once

#include "database.h"

namespace relicfs {

class Contents {
 public:
  using Id = std::int64_t;

  Contents(Database& database, std::int64_t source) : database_(database), source_(source) {}

  // `previous` is what the same file held in the version before.
  Id add(std::string_view bytes, std::optional<Id> previous);
  // None if it is damaged.
  std::optional<std::string> read(Id content);
  // Removes those that no version has, and stores whole what was a difference from one of them.
  void sweep();

 private:
  struct Link {
    std::optional<Id> base;
    std::int64_t generation = 0;
  };

  std::optional<Link> linkOf(Id content);

  Database& database_;
  std::int64_t source_;
};

}  // namespace relicfs
