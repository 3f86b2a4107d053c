// Holds the two sides of a match: their lines, the distinct texts among those, and the pairs so far.
#pragma once

#include "relicfs/tree/match/diff.h"
#include "relicfs/tree/match/effort.h"
#include "relicfs/tree/match/line_match.h"
#include "tokens.h"

namespace relicfs::matching {

// What one or more lines say.
struct Text {
  std::string_view bytes;
  // How many lines of each side say it.
  std::uint32_t oldCount = 0;
  std::uint32_t newCount = 0;
};

// One side's lines. A line is open until it has a partner.
struct Side {
  std::uint32_t size() const { return static_cast<std::uint32_t>(lines.size()); }
  bool isOpen(std::size_t line) const { return partners[line] == none; }

  std::span<const MatchLine> lines;
  // By line: the index of its text, and its line on the other side.
  std::vector<std::uint32_t> texts;
  std::vector<std::uint32_t> partners;
};

// A run of open new lines, and the open old lines that stood at that place, if there are any.
struct Gap : Hunk {
  // Whether both runs lie between the same two pairs. Otherwise they share only one neighbour.
  bool isClosed = false;
  // Whether the pairs that it is found by are all loose.
  bool isLoose = false;
};

class Board {
 public:
  Board(std::span<const MatchLine> before, std::span<const MatchLine> after);

  // Does nothing unless both lines are open.
  void pair(std::size_t oldLine, std::size_t newLine);
  bool isDone() const { return pairs_ == std::min(old.size(), now.size()); }
  // No old line is in two of them.
  std::vector<Gap> gaps() const;

  Side old;
  Side now;
  std::vector<Text> texts;
  // By new line, whether its partner is just one of several equal lines, with nothing to say that it is this
  // one.
  std::vector<bool> isLoose;
  Effort effort;

 private:
  std::uint32_t pairs_ = 0;
};

}  // namespace relicfs::matching
