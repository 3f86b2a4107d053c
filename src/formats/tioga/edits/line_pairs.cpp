#include "line_pairs.h"

#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/model/limits.h"

namespace relicfs::tioga {
namespace {

OutlineItem itemOf(const TextLine& line, std::size_t levelIfBlank) {
  return {line.isBlank() ? levelIfBlank : line.tabs, std::string(line.body), 0, line.isBlank()};
}

}  // namespace

LinePairs::LinePairs(Model& model, const TextMap& map, Window window, std::string_view saved)
    : model_(model), map_(map) {
  for (std::size_t at = window.first; at < window.end; ++at) {
    const Place place = map.places[at];
    addOldLines(place, at + 1 < map.places.size() && map.places[at + 1].level > place.level, false);
  }
  Outline before;
  for (const OldLine& line : old) before.push_back(itemOf(line, line.place.level));
  Outline after;
  while (!saved.empty()) {
    if (now.size() == limits::lines) throw Refused("one save changes at most {} lines", limits::lines);
    after.push_back(itemOf(now.emplace_back(NewLine{TextLine(takeUntil(saved, '\n'))}), 0));
  }
  OutlineMatch match = matchOutlines(before, after);
  bringBack(after, match);
  for (std::size_t k = 0; k < now.size(); ++k)
    now[k].origin = match.origins[k] ? &old[*match.origins[k]] : nullptr;
  rewrites = std::move(match.rewrites);
  releaseStrayBlanks();
}

void LinePairs::discardAllBut(const Discards::Items& kept) const {
  Outline firsts;
  std::vector<Index> nodes;
  for (const OldLine& line : old) {
    if (line.number != 0 || line.isBack) continue;
    firsts.push_back(itemOf(line, 0));
    nodes.push_back(line.place.node);
  }
  model_.memories().discards.note(firsts, nodes, kept);
}

void LinePairs::addOldLines(Place place, bool hasChildren, bool isBack) {
  const ShownNode node = showNode(model_, place.node, buffer_);
  const auto count = static_cast<std::size_t>(std::ranges::count(node.text, '\n')) + 1;
  std::string_view rest = node.text;
  for (std::size_t number = 0; number < count; ++number) {
    const std::string_view own = takeUntil(rest, '\n');
    std::string& whole = texts_.emplace_back();
    appendLine(whole, place.level, node.comment, own);
    whole.pop_back();
    old.push_back({TextLine(whole), place, node.comment, hasChildren, number, count,
                   node.comment && own.starts_with(dashes), isBack});
  }
}

std::string LinePairs::firstLineOf(Index index) {
  const ShownNode node = showNode(model_, index, buffer_);
  std::string line;
  appendLine(line, 0, node.comment, node.text.substr(0, node.text.find('\n')));
  line.pop_back();
  return line;
}

bool LinePairs::isInDocument(Index node) {
  if (inDocument_.empty()) {
    for (const Place& place : map_.places) inDocument_.insert(place.node);
  }
  return inDocument_.contains(node);
}

void LinePairs::bringBack(const Outline& after, OutlineMatch& match) {
  std::vector<Index> nodes;
  nodes.reserve(old.size());
  for (const OldLine& line : old) nodes.push_back(line.place.node);
  const Discards::Items found =
      model_.memories().discards.itemsFor(after, match, nodes, [&](Index node, const std::string& text) {
        return !isInDocument(node) && TextLine(firstLineOf(node)).body == text;
      });
  for (std::size_t k = 0; k < now.size(); ++k) {
    if (match.origins[k] || !found[k]) continue;
    const std::size_t level = now[k].tabs - std::min(now[k].tabs, TextLine(firstLineOf(*found[k])).tabs);
    std::size_t i = old.size();
    addOldLines({*found[k], static_cast<std::uint32_t>(level)}, false, true);
    for (std::size_t next = k;
         i < old.size() && next < now.size() && !match.origins[next] && old[i].body == now[next].body; ++next)
      match.origins[next] = i++;
  }
}

void LinePairs::releaseStrayBlanks() {
  const auto isStray = [](const NewLine& line) {
    return line.origin == nullptr || (line.isBlank() && line.origin->isBlank());
  };
  const OldLine* above = nullptr;
  for (std::size_t k = 0, first = 0; k < now.size(); ++k) {
    if (isStray(now[k])) continue;
    const Index node = now[k].origin->place.node;
    for (; above != nullptr && above->place.node == node && first < k; ++first) {
      if (now[first].origin != nullptr && now[first].origin->place.node != node) now[first].origin = nullptr;
    }
    above = now[k].origin;
    first = k + 1;
  }
}

}  // namespace relicfs::tioga
