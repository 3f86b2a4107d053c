// Decides which old line each line of a saved notation is. It goes down from the top through the branches
// that differ, and gives the line matcher first their children and then whatever is left over.
#include <algorithm>
#include <span>
#include <unordered_map>

#include "relicfs/tree/match/diff.h"
#include "relicfs/tree/match/effort.h"
#include "relicfs/tree/match/line_match.h"
#include "relicfs/tree/notation/notation.h"

namespace relicfs {
namespace {

class BranchMatcher {
 public:
  BranchMatcher(const NotatedLines& before, const NotatedLines& after)
      : before_(before),
        after_(after),
        origins_(after.size()),
        taken_(before.size()),
        effort_(16 * (std::uint64_t{before.size()} + after.size())) {}

  std::vector<LineOrigin> run() {
    pair(topLine, topLine);
    origins_[topLine].stays = true;
    while (!todo_.empty()) {
      const LineIndex now = todo_.back();
      todo_.pop_back();
      matchChildren(origins_[now].line, now);
    }
    matchLeftovers();
    for (LineIndex now = 0; now < after_.size(); now = origins_[now].isIntact ? after_[now].end : now + 1) {
      if (origins_[now].line != noLine && !origins_[now].isIntact) findStayers(origins_[now].line, now);
    }
    return std::move(origins_);
  }

 private:
  using Siblings = std::span<const LineIndex>;

  bool sameBelow(LineIndex old, LineIndex now) {
    const LineIndex count = before_[old].end - old;
    if (count != after_[now].end - now) return false;
    const auto differs = [&](LineIndex i) {
      return before_[old + i].end - old != after_[now + i].end - now ||
             before_[old + i].text != after_[now + i].text;
    };
    // What told two branches apart most likely tells their children apart too.
    if (lastChange_ > now && lastChange_ - now < count && differs(lastChange_ - now)) return false;
    for (LineIndex i = 1; i < count; ++i) {
      if (!differs(i)) continue;
      lastChange_ = now + i;
      return false;
    }
    return true;
  }

  void link(LineIndex old, LineIndex now, bool isIntact, bool stays) {
    origins_[now] = {old, isIntact, stays};
    taken_[old] = 1;
  }

  void linkBelow(LineIndex old, LineIndex now) {
    for (LineIndex i = 1; now + i != after_[now].end; ++i) link(old + i, now + i, true, true);
  }

  bool pairIfIntact(LineIndex old, LineIndex now) {
    if (before_[old].text != after_[now].text || !sameBelow(old, now)) return false;
    link(old, now, true, false);
    linkBelow(old, now);
    return true;
  }

  void pair(LineIndex old, LineIndex now) {
    if (pairIfIntact(old, now)) return;
    link(old, now, false, false);
    if (before_.hasChildren(old) && after_.hasChildren(now)) todo_.push_back(now);
  }

  // A line that has another head and other children may as well have come from elsewhere.
  void pairIfAlike(LineIndex old, LineIndex now) {
    if (headOf(before_[old].text) == headOf(after_[now].text) ||
        (before_.hasChildren(old) && sameBelow(old, now)))
      pair(old, now);
  }

  void matchChildren(LineIndex oldParent, LineIndex newParent) {
    const std::vector<LineIndex> oldChildren = before_.childrenOf(oldParent);
    const std::vector<LineIndex> newChildren = after_.childrenOf(newParent);
    Siblings old = oldChildren;
    Siblings now = newChildren;
    while (!old.empty() && !now.empty() && pairIfIntact(old.front(), now.front())) {
      old = old.subspan(1);
      now = now.subspan(1);
    }
    while (!old.empty() && !now.empty() && pairIfIntact(old.back(), now.back())) {
      old = old.first(old.size() - 1);
      now = now.first(now.size() - 1);
    }
    if (old.empty() || now.empty()) return;
    if (old.size() == 1 && now.size() == 1) return pairIfAlike(old[0], now[0]);
    pairUniqueHeads(old, now);
    std::unordered_map<LineIndex, std::uint32_t> placesOfPaired;
    MatchLines oldBranches;
    for (const LineIndex line : old) {
      if (taken_[line] != 0) placesOfPaired.emplace(line, oldBranches.size());
      oldBranches.push_back({taken_[line] != 0 ? before_[line].text : textOfBranch(before_, line)});
    }
    if (placesOfPaired.size() == std::min(old.size(), now.size())) return;
    MatchLines newBranches;
    for (const LineIndex line : now) {
      const LineIndex origin = origins_[line].line;
      newBranches.push_back(origin == noLine
                                ? MatchLine{textOfBranch(after_, line)}
                                : MatchLine{.text = after_[line].text, .origin = placesOfPaired.at(origin)});
    }
    const LineMatch match = matchLines(oldBranches, newBranches);
    for (std::size_t i = 0; i < now.size(); ++i) {
      if (match.origins[i] && !newBranches[i].origin) pairIfAlike(old[*match.origins[i]], now[i]);
    }
  }

  void pairUniqueHeads(Siblings old, Siblings now) {
    struct Uses {
      std::size_t old = 0, now = 0;
      LineIndex line = noLine;
    };
    std::unordered_map<std::string_view, Uses> uses;
    for (const LineIndex line : old) {
      Uses& use = uses[headOf(before_[line].text)];
      ++use.old;
      use.line = line;
    }
    for (const LineIndex line : now) ++uses[headOf(after_[line].text)].now;
    for (const LineIndex line : now) {
      if (const Uses& use = uses[headOf(after_[line].text)]; use.old == 1 && use.now == 1)
        pair(use.line, line);
    }
  }

  std::string_view textOfBranch(const NotatedLines& lines, LineIndex branch) {
    const std::string_view text(lines[branch].text.begin(), lines[lines[branch].end - 1].text.end());
    effort_.spend(4 * text.size());
    return text;
  }

  // Finds the lines that were renamed, or moved to another parent.
  void matchLeftovers() {
    const auto isOpen = [](const LineOrigin& origin) { return origin.line == noLine; };
    if (std::ranges::none_of(origins_, isOpen) || std::ranges::count(taken_, 0) == 0) return;
    MatchLines oldLines;
    oldLines.reserve(before_.size());
    for (LineIndex old = 0; old < before_.size(); ++old)
      oldLines.push_back({before_[old].text, before_[old].depth, before_[old].depth});
    MatchLines newLines;
    newLines.reserve(after_.size());
    for (LineIndex now = 0; now < after_.size(); ++now) {
      newLines.push_back({after_[now].text, after_[now].depth});
      if (!isOpen(origins_[now])) newLines.back().origin = origins_[now].line;
    }
    const LineMatch match = matchLines(oldLines, newLines);
    for (LineIndex now = 0; now < after_.size(); ++now) {
      if (!match.origins[now] || !isOpen(origins_[now])) continue;
      const LineIndex old = *match.origins[now];
      const bool areLeaves = !before_.hasChildren(old) && !after_.hasChildren(now);
      link(old, now, areLeaves && before_[old].text == after_[now].text, false);
    }
  }

  // Of the children that had this parent before, as many as possible stay, and the others count as moved.
  void findStayers(LineIndex oldParent, LineIndex newParent) {
    std::vector<LineIndex> lines;
    std::vector<LineIndex> order;
    for (LineIndex now = newParent + 1; now != after_[newParent].end; now = after_[now].end) {
      const LineIndex old = origins_[now].line;
      if (old == noLine || before_[old].parent != oldParent) continue;
      origins_[now].stays = true;
      lines.push_back(now);
      order.push_back(old);
    }
    if (std::ranges::is_sorted(order)) return;
    const std::vector<bool> stays = longestAscent(order);
    for (std::size_t i = 0; i < lines.size(); ++i) origins_[lines[i]].stays = stays[i];
  }

  const NotatedLines& before_;
  const NotatedLines& after_;
  std::vector<LineOrigin> origins_;
  std::vector<std::uint8_t> taken_;
  // A text is read once more for each level at which its branches cannot be told apart by their heads.
  Effort effort_;
  LineIndex lastChange_ = topLine;
  // The new lines whose children have yet to be matched.
  std::vector<LineIndex> todo_;
};

}  // namespace

std::string_view headOf(std::string_view line) {
  bool isQuoted = false;
  for (std::size_t at = 0; at < line.size(); ++at) {
    if (isQuoted && line[at] == '\\') {
      ++at;
    } else if (line[at] == '"') {
      isQuoted = !isQuoted;
    } else if (!isQuoted && (line[at] == '=' || line[at] == ':' || line.substr(at).starts_with(" -> "))) {
      return line.substr(0, line.find_last_not_of(" \t=:", at) + 1);
    }
  }
  return line;
}

std::vector<LineOrigin> matchNotatedLines(const NotatedLines& before, const NotatedLines& after) {
  return BranchMatcher(before, after).run();
}

}  // namespace relicfs
