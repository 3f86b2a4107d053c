// Pairs the lines of a saved text with those that were there, or that earlier saves have removed or changed.
#pragma once

#include <deque>

#include "grouping.h"
#include "relicfs/tree/match/line_match.h"

namespace relicfs::tioga {

// The places from `first` to before `end`. The lines of all others are untouched.
struct Window {
  std::size_t first;
  std::size_t end;
};

class LinePairs {
 public:
  // `after` is the saved text, and outlives this. Outside the window it is the same as `before`, the present
  // text. Throws Refused.
  LinePairs(Model& model, const TextMap& map, Window window, std::string_view before, std::string_view after);
  LinePairs(const LinePairs&) = delete;
  LinePairs& operator=(const LinePairs&) = delete;

  // What is worth remembering of the window's nodes, which are about to become `places` with those
  // `contents`.
  std::vector<PastNode> pastOf(const Places& places, const Contents& contents) const;

  // The number in the text of a line in `now`, from 1.
  std::size_t numberOf(std::size_t line) const;

  std::vector<OldLine> old;
  std::vector<NewLine> now;
  std::vector<LineMatch::Rewrite> rewrites;

 private:
  // Adds the lines of a node to `old`. `text` is how it shows at that place.
  void addOldLines(Place place, bool hasChildren, std::string_view text, const PastNode* past);
  // The same for a past node. Returns where its lines start in `old`.
  std::size_t addPastLines(const PastNode& past, std::uint32_t level);
  void refuseSpaces() const;
  bool isInDocument(Index node);
  bool isAsLeft(const PastNode& past) const;
  // A node whose lines read as before its last change becomes what it was then.
  void takeBackChanges();
  bool takeBack(const PastNode& past, std::size_t line, std::size_t oldNumber);
  // A line that was removed comes back with those below it that are of its node.
  void bringBack();
  bool canComeBack(const PastNodes::Line& cut, std::size_t line);
  // A blank line between two lines of one node is that node's, even if another has gone elsewhere.
  void releaseStrayBlanks();

  Model& model_;
  const TextMap& map_;
  Window window_;
  std::string_view head_;
  // How many of `old` are in the window.
  std::size_t present_ = 0;
  // By line of `now`, its place in `old`.
  decltype(LineMatch::origins) origins_;
  std::string buffer_;
  // What the past lines view.
  std::deque<std::string> texts_;
  std::unordered_set<Index> inDocument_;
  // Where the lines of each past node that has come back start in `old`, and which lines there are in use.
  std::unordered_map<const PastNode*, std::size_t> pastStarts_;
  std::unordered_set<std::size_t> pastInUse_;
};

}  // namespace relicfs::tioga
