// Remembers nodes as they were before a save of the text removed or changed them, so that a line which comes
// back, as after an undo or a cut and a paste, gets back what it hid.
#pragma once

#include <memory>
#include <unordered_map>

#include "../bytes/reader.h"
#include "../paragraph.h"
#include "relicfs/tree/match/recent_saves.h"

namespace relicfs::tioga {

struct PastNode {
  // A line that the save removed.
  struct Cut {
    std::uint32_t number;
    // The hash of the line without its tabs.
    std::uint64_t hash;
  };

  Index node = 0;
  std::uint32_t level = 0;
  bool hasChildren = false;
  // The node that stood above it.
  Index above = 0;
  // Null if the node was removed, and so still has that content.
  std::unique_ptr<Paragraph> content;
  // The hash of the content that the save left it with. It counts only while the node has that.
  std::uint64_t successor = 0;
  std::vector<Cut> cuts;
};

std::uint64_t hashOfContent(const Paragraph& paragraph);

class PastNodes {
 public:
  struct Line {
    const PastNode* node;
    std::uint32_t number;
  };

  // Counts a save, which may make older nodes go.
  void note(std::vector<PastNode> nodes);
  // As in RecentSaves.
  std::uint64_t saves() const { return saves_.saves(); }
  void takeBack(std::uint64_t save);

  // In both, the latest is last.
  const std::vector<Line>& cutLines(std::uint64_t hash);
  const std::vector<const PastNode*>& formsOf(Index node);
  std::size_t memory() const { return saves_.bytes(); }

 private:
  // A large save is seldom followed by another, so it is indexed only then.
  void indexNewSaves();

  RecentSaves<std::vector<PastNode>> saves_;
  std::uint64_t lastIndexed_ = 0;
  std::unordered_map<std::uint64_t, std::vector<Line>> lines_;
  std::unordered_map<Index, std::vector<const PastNode*>> forms_;
};

}  // namespace relicfs::tioga
