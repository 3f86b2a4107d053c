#pragma once

#include <gmock/gmock.h>

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "relicfs/formats/zigzag.h"
#include "support/opened.h"

namespace relicfs::zigzag {

using namespace std::string_literals;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::StartsWith;

using Strings = std::vector<std::string>;
using test::failureOf;
using test::Tree;
// A space's files by name.
using SpaceFiles = std::map<std::string, std::string>;

// Adds a run to a stream, which is begun if it is new.
void addRun(SpaceFiles& files, const std::string& name, int stamp, const std::vector<Strings>& records);

// Saved at timestamp 2: cells 2 to 7 with the texts A to F; the rank 2 3 4 5 on d.1; d.1 named by cell 8 and
// d.masterdim by cell 9; the scroll `text`.
SpaceFiles smallSpace();
// The files of a folder on disk.
SpaceFiles filesIn(const std::string& folder);

class Opened : public test::Opened {
 public:
  explicit Opened(const SpaceFiles& initial, const OpenOptions& options = {});

  std::string target(const std::string& path) const;

  // The names of the cells in a rank's folder.
  Strings rank(const std::string& path) const;

  // Saves, a second later each time, and returns what each file gained.
  SpaceFiles save();
  SpaceFiles files() const;
  // The texts and links in `cells/` of a state's folder, by ids, without the links through time.
  Tree cells(const std::string& state = "") const;

 private:
  int saves_ = 0;
};

}  // namespace relicfs::zigzag
