// Shows and parses the table `ranges`. It has a line for each region with its first and last byte, or for
// each match with its byte.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "members.h"

namespace relicfs::xpat {

// What a table may hold.
struct RangeRules {
  bool matches = false;
  // The size of the text, if it is known.
  std::optional<std::uint64_t> textSize;
  // Whether a span that is reversed, empty, unclosed or past the end may stay. By default none may.
  std::function<bool(Span)> excuses;
  // How many lines it may have.
  std::size_t most = SIZE_MAX;
};

std::string showRanges(const Members& members, bool matches);
// The length of showRanges, at much less cost.
std::uint64_t shownRangesSize(const Members& members, bool matches);

// The spans in a saved file. Throws Refused, with the number of the line.
std::vector<Span> parseRanges(std::string_view bytes, const RangeRules& rules);
// Throws Refused if no file that starts like this could be saved.
void screenRanges(std::string_view start, const RangeRules& rules);

// Whether spans ascend without sharing a byte, as XPAT's manual demands.
bool isFlat(const std::vector<Span>& spans);

}  // namespace relicfs::xpat
