#include "comparison.h"

#include <fmt/core.h>

#include <map>
#include <set>

#include "relicfs/store/bytes.h"
#include "relicfs/tree/compare/stretches.h"
#include "relicfs/tree/match/line_match.h"
#include "relicfs/tree/names/paths.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::tioga {
namespace {

// What the tree shows of one node.
struct StyledNode {
  std::string path;
  std::uint32_t level = 0;
  std::string text;
  std::string looks;
  // Its format and its properties, by their paths in its folder.
  std::map<std::string, std::string> others;
};

std::string shownValueOf(Node& file) {
  std::string bytes = file.asValue()->read();
  if (bytes.size() > 1 && bytes.ends_with('\n')) bytes.pop_back();
  return bytes;
}

// The nesting of nodes has a limit.
void gatherStyled(const Folder& folder, StyledNode node, std::vector<StyledNode>& nodes) {
  std::vector<std::string> children;
  for (const std::string& name : namesIn(folder)) {
    const NodePtr entry = folder.find(name);
    if (name == "props") {
      for (const std::string& key : namesIn(*entry->asFolder()))
        node.others[joinPath(name, key)] = shownValueOf(*entry->asFolder()->find(key));
    } else if (entry->kind() == Kind::folder) {
      children.push_back(name);
    } else if (name == "text" || name == "looks" || name == "format") {
      (name == "text" ? node.text : name == "looks" ? node.looks : node.others[name]) = shownValueOf(*entry);
    }
  }
  nodes.push_back(node);
  for (const std::string& name : children)
    gatherStyled(*folder.find(name)->asFolder(), {joinPath(node.path, name), node.level + 1}, nodes);
}

// The runs of a `looks` file, for each set of looks.
std::map<std::string, std::vector<TextStretch>> runsIn(std::string_view looks) {
  std::map<std::string, std::vector<TextStretch>> runs;
  while (!looks.empty()) {
    std::string_view line = takeUntil(looks, '\n');
    const std::size_t first = parseDigits<std::size_t>(takeUntil(line, ' ')).value_or(0);
    const std::size_t last = parseDigits<std::size_t>(takeUntil(line, ' ')).value_or(0);
    runs[std::string(line)].push_back({first, last + 1});
  }
  return runs;
}

void compareLooks(const StyledNode& before, const StyledNode& after, const std::string& place,
                  const DifferenceVisitor& visit) {
  if (before.looks == after.looks && (before.looks.empty() || before.text == after.text)) return;
  const std::u32string oldText = toCharacters(before.text);
  const std::u32string newText = toCharacters(after.text);
  const Hunks hunks = diffCharacters(oldText, newText);
  auto old = runsIn(before.looks);
  auto fresh = runsIn(after.looks);
  for (const auto& entry : fresh) old.try_emplace(entry.first);
  for (const auto& entry : old) {
    const auto show = [&](std::u32string_view text,
                          std::optional<TextStretch> run) -> std::optional<std::string> {
      if (!run) return std::nullopt;
      std::string words;
      for (const char32_t c : text.substr(std::min(run->start, text.size()), run->end - run->start))
        appendUtf8(words, c);
      return fmt::format("{} {} {} {}", run->start, run->end - 1, entry.first, excerpt(words));
    };
    for (const StretchChange& change : changedStretches(hunks, entry.second, fresh[entry.first]))
      visit({place, show(oldText, change.before), show(newText, change.after)});
  }
}

void compareNodes(const StyledNode& before, const StyledNode& after, const std::string& path,
                  const DifferenceVisitor& visit) {
  std::set<std::string> names;
  for (const StyledNode* node : {&before, &after}) {
    for (const auto& entry : node->others) names.insert(entry.first);
  }
  for (const std::string& name : names) {
    const auto show = [&](const StyledNode& node) {
      const auto found = node.others.find(name);
      return found == node.others.end() ? std::nullopt : std::optional('"' + escaped(found->second) + '"');
    };
    if (show(before) != show(after)) visit({joinPath(path, name), show(before), show(after)});
  }
  compareLooks(before, after, joinPath(path, "looks"), visit);
}

// All but the root.
MatchLines linesToMatch(const std::vector<StyledNode>& nodes) {
  MatchLines lines;
  for (const StyledNode& node : std::span(nodes).subspan(1)) lines.push_back({node.text, node.level - 1});
  return lines;
}

}  // namespace

void compareStyles(Document& before, Document& after, const DifferenceVisitor& visit) {
  std::vector<StyledNode> old;
  std::vector<StyledNode> fresh;
  gatherStyled(*before.root(), {}, old);
  gatherStyled(*after.root(), {}, fresh);
  compareNodes(old.front(), fresh.front(), "", visit);
  const LineMatch match = matchLines(linesToMatch(old), linesToMatch(fresh));
  const StyledNode none;
  std::vector<bool> stays(old.size());
  for (std::size_t index = 1; index < fresh.size(); ++index) {
    const auto origin = match.origins[index - 1];
    if (origin) stays[*origin + 1] = true;
    compareNodes(origin ? old[*origin + 1] : none, fresh[index], fresh[index].path, visit);
  }
  for (std::size_t index = 1; index < old.size(); ++index) {
    if (!stays[index]) compareNodes(old[index], none, old[index].path, visit);
  }
}

}  // namespace relicfs::tioga
