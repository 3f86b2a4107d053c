// Turns the paths that a dictionary records into files that exist now.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "relicfs/tree/model/format.h"

namespace relicfs::xpat {

// Where a recorded path led.
struct Found {
  // Absolute and free of symlinks.
  std::string path;
  // Why a path from the data is not enough to write there; empty if it is.
  std::string lock;
  // Whether it is elsewhere than recorded.
  bool moved = false;
};

// Finds the files that a dictionary names, which may have moved since it was written.
class Locator {
 public:
  Locator(Inputs& inputs, const OpenOptions& options);

  std::optional<Found> find(const std::string& recorded);

 private:
  std::optional<Found> search(const std::string& recorded);
  std::optional<std::string> findBeside(const std::string& recorded);
  // Looks in a folder for the last `least` steps of a path or more, the longest first.
  std::optional<std::string> findBelow(const std::string& folder, const std::string& recorded,
                                       std::size_t least);
  Found judge(std::string path, bool moved) const;

  Inputs& inputs_;
  // The dictionary's folder, the one above it, and the one that the user named, if any.
  std::string folder_;
  std::string above_;
  std::optional<std::string> base_;
  std::map<std::string, std::optional<Found>> known_;
};

}  // namespace relicfs::xpat
