#pragma once

#include <gmock/gmock.h>

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "relicfs/formats/zigzag.h"
#include "support/memory_inputs.h"
#include "support/snapshot.h"

namespace relicfs::zigzag {

using namespace std::string_literals;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::StartsWith;

using Strings = std::vector<std::string>;
using Tree = std::map<std::string, std::string>;
// A space's files by name.
using SpaceFiles = std::map<std::string, std::string>;

// The bytes of a record such as {"c", "1", "2"}, made without the product's writer.
std::string recordBytes(const Strings& fields);
// Adds a run to a stream, which is begun if it is new.
void addRun(SpaceFiles& files, const std::string& name, int stamp, const std::vector<Strings>& records);

// Saved at timestamp 2: cells 2 to 7 with the texts A to F; the rank 2 3 4 5 on d.1; d.1 named by cell 8 and
// d.masterdim by cell 9; the scroll `text`.
SpaceFiles smallSpace();
// The files of a folder on disk.
SpaceFiles filesIn(const std::string& folder);

// The message of the Error that `action` throws; empty if it throws none.
std::string failureOf(const std::function<void()>& action);

// An open space, edited by path as a mount would.
class Opened {
 public:
  explicit Opened(const SpaceFiles& initial, const OpenOptions& options = {});

  Document& document() const { return *document_; }
  // The top folder, with the annex as `.relicfs`.
  FolderPtr top() const;
  // Follows every link. Null if the path leads nowhere.
  NodePtr at(const std::string& path) const;
  // Does not follow a link at the end.
  NodePtr entry(const std::string& path) const;
  FolderPtr folder(const std::string& path) const;
  std::string read(const std::string& path) const;
  std::string target(const std::string& path) const;
  Strings list(const std::string& path) const;
  // The names of the cells in a rank's folder.
  Strings rank(const std::string& path) const;

  // These make the entry if it is not there.
  Undo write(const std::string& path, const std::string& bytes);
  void link(const std::string& path, const std::string& to);
  void makeFolder(const std::string& path);
  Undo remove(const std::string& path);
  bool move(const std::string& path, const std::string& to);

  // Saves, a second later each time, and returns what each file gained.
  SpaceFiles save();
  SpaceFiles files() const;
  // The texts and links in `cells/` of a state's folder, by ids, without the links through time.
  Tree cells(const std::string& state = "") const;

  Changes changes;

 private:
  test::MemoryInputs inputs_;
  std::unique_ptr<Document> document_;
  int saves_ = 0;
};

}  // namespace relicfs::zigzag
