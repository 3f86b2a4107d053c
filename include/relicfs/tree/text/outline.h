// Shows many values as one text, and reads that text again. A value is a line, after one tab per level. There
// are two marks:
//   `| `  starts a line that continues the value above after a line break;
//   `\`   stands before a value that would otherwise read as a mark or as indentation, and alone for an empty
//         first line that has children or continues.
#pragma once

#include <cstdint>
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

// Whether a line that has lost some of its tabs has spaces in their place, as from an editor that expands
// tabs. The texts are without their tabs.
bool hasSpacesForTabs(std::string_view before, std::string_view after, std::size_t lostTabs);
[[noreturn]] void refuseSpacesForTabs(std::size_t line);

}  // namespace relicfs
