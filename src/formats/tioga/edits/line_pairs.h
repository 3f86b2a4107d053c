// Pairs the lines of a saved text with those that were there, or that earlier saves have removed.
#pragma once

#include <deque>

#include "grouping.h"

namespace relicfs::tioga {

// The places from `first` to before `end`. The lines of all others are untouched.
struct Window {
  std::size_t first;
  std::size_t end;
};

class LinePairs {
 public:
  // `saved` has taken the place of the window's lines, and outlives this. Throws Refused.
  LinePairs(Model& model, const TextMap& map, Window window, std::string_view saved);
  LinePairs(const LinePairs&) = delete;
  LinePairs& operator=(const LinePairs&) = delete;

  // Notes the nodes that are not among `kept`, so that they can come back.
  void discardAllBut(const Discards::Items& kept) const;

  std::vector<OldLine> old;
  std::vector<NewLine> now;
  std::vector<OutlineMatch::Rewrite> rewrites;

 private:
  void addOldLines(Place place, bool hasChildren, bool isBack);
  // The first line of a node, as it shows at level 0.
  std::string firstLineOf(Index index);
  bool isInDocument(Index node);
  // A removed node is known by its first line, and takes those below that are its own.
  void bringBack(const Outline& after, OutlineMatch& match);
  // A blank line between two lines of one node is that node's, even if another has gone elsewhere.
  void releaseStrayBlanks();

  Model& model_;
  const TextMap& map_;
  std::string buffer_;
  // What the old lines view.
  std::deque<std::string> texts_;
  std::unordered_set<Index> inDocument_;
};

}  // namespace relicfs::tioga
