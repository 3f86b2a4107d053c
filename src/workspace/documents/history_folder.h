// A document's `.relicfs/history/`, with a read-only folder for each version. The history is not opened until
// somebody looks inside. Only the few versions that were used last stay in memory, so a node holds no more
// than its version and its path.
#pragma once

#include <list>

#include "../surroundings.h"
#include "relicfs/workspace/versions.h"

namespace relicfs {

constexpr NodeId historyId{sharedRole, 0, 4};

// Whether it is the folder of a version, or lies in one.
constexpr bool isInPastVersion(NodeId id) { return id.role == sharedRole && id.owner == 100; }

class HistoryFolder {
 public:
  HistoryFolder(Surroundings& around, std::string source) : around_(around), source_(std::move(source)) {}

  FolderPtr node();
  // The same for a document that holds its versions itself, where each is a link into its annex.
  static FolderPtr linksTo(Document& document);

  // What a path leads to in a version, valid until the next call. Throws ESTALE if there is nothing.
  Node& nodeAt(const Version& version, const std::string& path);

 private:
  struct Opened {
    // A number is given again once all is forgotten.
    std::pair<std::int64_t, Time> key;
    OpenVersion version;
    FolderPtr top;
    // The node that was asked for last, since a long text is read in many parts.
    std::string path;
    NodePtr node;
  };

  Opened& open(const Version& version);
  NodePtr findVersion(std::string_view name);

  Surroundings& around_;
  std::string source_;
  // The latest first.
  std::list<Opened> opened_;
};

}  // namespace relicfs
