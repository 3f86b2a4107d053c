#include "relicfs/tree/text/outline.h"

#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/model/limits.h"

namespace relicfs {
namespace {

bool continuesAbove(std::string_view line) { return line == "|" || line.starts_with("| "); }

bool startsWithEscape(std::string_view line) {
  return line.starts_with('\\') && (line.size() == 1 || line[1] == '\t' || line[1] == '|' || line[1] == '\\');
}

void checkLevels(Outline& items, std::size_t deepestLevel) {
  std::size_t allowed = 0;
  for (const OutlineItem& item : items) {
    if (item.floating) continue;
    if (item.level > deepestLevel) {
      throw Refused(
          "line {} is indented to level {}, but the limit here is {}; put \\ before a tab that is text",
          item.line, item.level, deepestLevel);
    }
    if (item.level > allowed) {
      throw Refused("line {} skips a level: it is indented to level {}, where the most is {}", item.line,
                    item.level, allowed);
    }
    allowed = item.level + 1;
  }
  for (std::size_t i = items.size(); i-- > 1;) {
    if (items[i - 1].floating) items[i - 1].level = items[i].level;
  }
}

}  // namespace

void appendOutlineItem(std::string& outline, std::size_t level, std::string_view text, bool hasChildren) {
  std::string_view line = text.substr(0, text.find('\n'));
  for (std::size_t i = 0; i < level; ++i) outline += '\t';
  if (line.empty() ? hasChildren || !text.empty()
                   : line[0] == '\t' || continuesAbove(line) || startsWithEscape(line)) {
    outline += '\\';
  }
  outline += line;
  outline += '\n';
  while (line.size() < text.size()) {
    text.remove_prefix(line.size() + 1);
    line = text.substr(0, text.find('\n'));
    outline.append(level, '\t');
    outline += line.empty() ? "|" : "| ";
    outline += line;
    outline += '\n';
  }
}

Outline parseOutline(std::string_view text, std::size_t deepestLevel) {
  Outline items;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view whole = takeUntil(text, '\n');
    const std::size_t level = std::min(whole.find_first_not_of('\t'), whole.size());
    const std::string_view line = whole.substr(level);
    if (!continuesAbove(line)) {
      if (items.size() == limits::lines)
        throw Refused("line {}: an outline holds at most {} values", number, limits::lines);
      items.push_back(
          {level, std::string(line.substr(startsWithEscape(line) ? 1 : 0)), number, whole.empty()});
    } else if (items.empty()) {
      throw Refused("line {} continues nothing; put \\ before a | that is text", number);
    } else {
      items.back().text += '\n';
      items.back().text += line.substr(std::min<std::size_t>(2, line.size()));
      items.back().floating = false;
    }
  }
  checkLevels(items, deepestLevel);
  return items;
}

bool hasSpacesForTabs(std::string_view before, std::string_view after, std::size_t lostTabs) {
  const std::size_t was = before.find_first_not_of(' ');
  const std::size_t is = after.find_first_not_of(' ');
  if (was == std::string_view::npos || is == std::string_view::npos || is < was + lostTabs) return false;
  return is >= was + 2 || before.substr(was) == after.substr(is);
}

void refuseSpacesForTabs(std::size_t line) {
  throw Refused(
      "line {} has spaces where it had tabs, and only tabs give a line its level; have the editor keep tabs, "
      "or "
      "bring them back with unexpand --first-only",
      line);
}

}  // namespace relicfs
