#include "grouping.h"

namespace relicfs::tioga {
namespace {

class Grouper {
 public:
  explicit Grouper(std::span<const NewLine> lines) : lines_(lines), outlooks_(lines.size() + 1) {
    lookAhead();
  }

  std::vector<Group> run(std::size_t deepest) {
    for (std::size_t k = 0; k < lines_.size(); ++k) {
      if (!groups_.empty() && joins(groups_.back(), k)) {
        ++groups_.back().count;
        groups_.back().isBlank = groups_.back().isBlank && lines_[k].isBlank();
      } else {
        groups_.push_back(groupFrom(k));
      }
    }
    for (std::size_t i = groups_.size(); i-- > 0;) {
      if (groups_[i].isBlank)
        groups_[i].level = levelOfBlank(groups_[i], i + 1 < groups_.size() ? &groups_[i + 1] : nullptr);
    }
    for (Group& group : groups_) {
      // Tabs that are too deep are text, and a comment would show its dashes before those.
      group.isTooDeep = group.level > deepest && !group.isBlank;
      if (group.isTooDeep) group.comment = false;
      group.level = std::min(group.level, deepest);
      deepest = std::min(group.level + 1, deepestLevel);
    }
    return std::move(groups_);
  }

 private:
  // What comes from a line on, as far as the old lines there are of one node.
  struct Outlook {
    Index node = noNode;
    // The first of them that is not blank.
    std::optional<std::size_t> lead;
    // The deepest level that suits all of them.
    std::size_t reach = SIZE_MAX;
  };

  void lookAhead() {
    for (std::size_t k = lines_.size(); k-- > 0;) {
      const NewLine& line = lines_[k];
      Outlook& outlook = outlooks_[k] = outlooks_[k + 1];
      if (line.origin == nullptr) continue;
      if (outlook.node != line.origin->place.node) outlook = {line.origin->place.node};
      if (line.isBlank()) continue;
      outlook.lead = k;
      outlook.reach = std::min(outlook.reach, line.reach());
    }
  }

  // Code that had its dashes before stays code.
  static bool isComment(const NewLine& line) {
    return line.hasDashes() && (line.origin == nullptr || line.origin->comment || !line.origin->hasDashes());
  }

  bool joins(const Group& group, std::size_t k) const {
    const OldLine* first = lines_[group.first].origin;
    const NewLine& line = lines_[k];
    if (first == nullptr || outlooks_[k].node != first->place.node) return false;
    if (line.isBlank()) return true;
    if (group.comment) return isComment(line) && line.tabs == group.level;
    return line.reach() >= group.level && (line.origin == nullptr || !isComment(line));
  }

  std::optional<std::ptrdiff_t> shiftOf(std::size_t k) const {
    if (k >= lines_.size() || lines_[k].origin == nullptr || lines_[k].isBlank()) return std::nullopt;
    return static_cast<std::ptrdiff_t>(lines_[k].tabs - lines_[k].origin->tabs);
  }

  // The level of an old line of code, some of whose tabs may be text.
  std::size_t levelOfCode(std::size_t k) const {
    const NewLine& line = lines_[k];
    const std::size_t old = line.origin->place.level;
    const std::size_t inText = line.origin->isBlank() ? 0 : line.origin->tabs - old;
    const std::size_t level = std::min(line.tabs - std::min(line.tabs, inText), line.reach());
    // A node goes deeper only with all its lines.
    if (level > old) return std::clamp(outlooks_[k].reach, old, level);
    // A line that moves out alone gives up the tabs of its text first.
    const bool isAlone = shiftOf(k - 1) != shiftOf(k) && shiftOf(k + 1) != shiftOf(k);
    return isAlone ? std::min(old, line.reach()) : level;
  }

  Group groupFrom(std::size_t k) const {
    const NewLine& line = lines_[k];
    if (line.origin == nullptr) return {k, 1, line.reach(), isComment(line), line.isBlank()};
    const auto lead = outlooks_[k].lead;
    if (!lead) return {k, 1, line.origin->place.level, line.origin->comment && line.origin->isBlank(), true};
    const bool comment = isComment(lines_[*lead]);
    return {k, 1, comment ? lines_[*lead].tabs : levelOfCode(*lead), comment};
  }

  // A blank line shows no level. It keeps the one that it had, unless it would come between a node and its
  // children.
  std::size_t levelOfBlank(const Group& group, const Group* next) const {
    const OldLine* old = lines_[group.first + group.count - 1].origin;
    if (old == nullptr || old->isBack) return next == nullptr ? 0 : next->level;
    if (next == nullptr) return group.level;
    const OldLine* below = lines_[next->first].origin;
    if (below == nullptr) return group.level + 1 < next->level ? next->level : group.level;
    if (below == old + 1 && group.level <= below->place.level)
      return next->level - std::min<std::size_t>(next->level, below->place.level - group.level);
    return std::max(group.level, next->level - (old->hasChildren && next->level != 0 ? 1 : 0));
  }

  std::span<const NewLine> lines_;
  std::vector<Outlook> outlooks_;
  std::vector<Group> groups_;
};

}  // namespace

std::vector<Group> groupLines(std::span<const NewLine> lines, std::size_t deepestFirst) {
  return Grouper(lines).run(deepestFirst);
}

std::string ownText(const NewLine& line, const Group& group) {
  if (line.isBlank()) return {};
  if (!group.comment) return std::string(line.tabs - group.level, '\t') += line.body;
  const std::string_view rest = line.body.substr(std::min(line.body.size(), commentLead.size()));
  const bool showsSo = line.body.starts_with(commentLead) && !rest.empty() && !rest.starts_with(dashes);
  return std::string(showsSo && (line.origin == nullptr || !line.origin->ownsDashes) ? rest : line.body);
}

}  // namespace relicfs::tioga
