// Shows many values as one text, and reads that text again. A value is a line, after one tab per level. There
// are two marks:
//   `| `  starts a line that continues the value above after a line break;
//   `\`   stands before a value that would otherwise read as a mark or as indentation, and alone for an empty
//         first line that has children or continues.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace relicfs {

// The name of an outline, and of the links to it.
constexpr std::string_view outlineName = "outline.txt";

struct OutlineItem {
  std::size_t level = 0;
  std::string text;
  // Its first line in the parsed text, from 1.
  std::size_t line = 0;
  // Whether it was a blank line without tabs, which takes the level of the next line.
  bool floating = false;
};

using Outline = std::vector<OutlineItem>;

// Adds the lines of one value, given as UTF-8.
void appendOutlineItem(std::string& outline, std::size_t level, std::string_view text, bool hasChildren);

// Reads the result of parseText. Throws Refused, with the line's number, where indentation skips a level or
// goes past `deepestLevel`.
Outline parseOutline(std::string_view text, std::size_t deepestLevel);

// How a saved outline follows from the one before.
struct OutlineMatch {
  // Old values in a row whose text went into new ones in a row: one of each for a changed line, several for a
  // split or a join. The first new one keeps the first old one's node.
  struct Rewrite {
    std::size_t oldStart;
    std::size_t oldCount;
    std::size_t newStart;
    std::size_t newCount;
  };

  // For each new value, the old one whose node it keeps. No old one is named twice; the rest are removed.
  std::vector<std::optional<std::size_t>> origins;
  std::vector<Rewrite> rewrites;
};

// Gives a floating line its old level back where that fits, since editors strip the tabs from blank lines.
OutlineMatch matchOutlines(const Outline& before, Outline& after);

}  // namespace relicfs
