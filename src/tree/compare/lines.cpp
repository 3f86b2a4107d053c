#include "relicfs/tree/compare/lines.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

namespace relicfs {
namespace {

std::string showLineRange(std::size_t start, std::size_t length) {
  if (length == 1) return std::to_string(start + 1);
  return fmt::format("{},{}", length == 0 ? start : start + 1, length);
}

}  // namespace

std::vector<std::string_view> linesOfText(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty()) {
    lines.push_back(text.substr(0, std::min(text.find('\n'), text.size() - 1) + 1));
    text.remove_prefix(lines.back().size());
  }
  return lines;
}

Hunks diffLines(std::span<const std::string_view> before, std::span<const std::string_view> after) {
  std::unordered_map<std::string_view, std::uint32_t> numbers;
  const auto numbered = [&](std::span<const std::string_view> lines) {
    std::vector<std::uint32_t> tokens;
    tokens.reserve(lines.size());
    for (const std::string_view line : lines)
      tokens.push_back(numbers.try_emplace(line, static_cast<std::uint32_t>(numbers.size())).first->second);
    return tokens;
  };
  const std::vector<std::uint32_t> old = numbered(before);
  return diffTokens(old, numbered(after));
}

Hunks diffLinesThenWords(std::string_view before, std::string_view after) {
  const std::vector<std::string_view> old = linesOfText(before);
  const std::vector<std::string_view> fresh = linesOfText(after);
  const auto offsetOf = [](std::string_view text, const std::vector<std::string_view>& lines,
                           std::size_t line) {
    return line < lines.size() ? static_cast<std::size_t>(lines[line].data() - text.data()) : text.size();
  };
  Hunks hunks;
  for (const Hunk& lines : diffLines(old, fresh)) {
    const std::size_t oldStart = offsetOf(before, old, lines.oldStart);
    const std::size_t newStart = offsetOf(after, fresh, lines.newStart);
    for (const Hunk& words :
         diffWords(before.substr(oldStart, offsetOf(before, old, lines.oldEnd()) - oldStart),
                   after.substr(newStart, offsetOf(after, fresh, lines.newEnd()) - newStart)))
      hunks.push_back(
          {oldStart + words.oldStart, words.oldLength, newStart + words.newStart, words.newLength});
  }
  return hunks;
}

void unifiedDifference(std::string_view before, std::string_view after,
                       const std::function<void(char mark, std::string_view rest)>& visit) {
  constexpr std::size_t context = 3;
  const std::vector<std::string_view> old = linesOfText(before);
  const std::vector<std::string_view> fresh = linesOfText(after);
  const auto show = [&](char mark, const std::vector<std::string_view>& lines, std::size_t from,
                        std::size_t end) {
    for (const std::string_view line : std::span(lines).subspan(from, end - from)) {
      visit(mark, line.substr(0, line.find('\n')));
      if (!line.ends_with('\n')) visit('\\', " No newline at end of file");
    }
  };
  const Hunks hunks = diffLines(old, fresh);
  for (auto first = hunks.begin(); first != hunks.end();) {
    auto last = first;
    while (last + 1 != hunks.end() && last[1].oldStart - last->oldEnd() <= 2 * context) ++last;
    const std::size_t lead = std::min(context, first->oldStart);
    const std::size_t tail = std::min(context, old.size() - last->oldEnd());
    visit('@',
          fmt::format("@ -{} +{} @@",
                      showLineRange(first->oldStart - lead, lead + last->oldEnd() - first->oldStart + tail),
                      showLineRange(first->newStart - lead, lead + last->newEnd() - first->newStart + tail)));
    for (std::size_t done = first->oldStart - lead; first <= last; done = first++->oldEnd()) {
      show(' ', old, done, first->oldStart);
      show('-', old, first->oldStart, first->oldEnd());
      show('+', fresh, first->newStart, first->newEnd());
    }
    show(' ', old, last->oldEnd(), last->oldEnd() + tail);
  }
}

}  // namespace relicfs
