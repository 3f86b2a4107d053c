// Compares two texts line by line, and spells the result as `diff -u` does.
#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "relicfs/tree/match/diff.h"

namespace relicfs {

// Each with its newline, which the last may lack.
std::vector<std::string_view> linesOfText(std::string_view text);
Hunks diffLines(std::span<const std::string_view> before, std::span<const std::string_view> after);
// The same by bytes: lines are matched first, and the words of those that differ afterwards.
Hunks diffLinesThenWords(std::string_view before, std::string_view after);

// Gives each line of the hunks, without its newline. The mark is one of `@`, ` `, `-`, `+` and `\`.
void unifiedDifference(std::string_view before, std::string_view after,
                       const std::function<void(char mark, std::string_view rest)>& visit);

}  // namespace relicfs
