#include "line_pairs.h"

#include <ranges>

#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/model/limits.h"
#include "relicfs/tree/text/outline.h"

namespace relicfs::tioga {
namespace {

// Whether a change to a node can lose something that the inverse change would not bring back.
bool hidesMuch(const Paragraph& before, const Paragraph& after) {
  return before.runs.size() > 1 || before.hasLooks() || !before.properties.empty() ||
         before.comment != after.comment || before.hasRuns != after.hasRuns || after.text.starts_with('\t') ||
         before.text.find_first_of("\r\n") != std::string::npos;
}

bool isSameLine(const TextLine& a, const TextLine& b) { return a.tabs == b.tabs && a.body == b.body; }

}  // namespace

LinePairs::LinePairs(Model& model, const TextMap& map, Window window, std::string_view before,
                     std::string_view after)
    : model_(model), map_(map), window_(window), head_(after.substr(0, map.starts[window.first])) {
  for (std::size_t at = window.first; at < window.end; ++at) {
    const Place place = map.places[at];
    addOldLines(place, at + 1 < map.places.size() && map.places[at + 1].level > place.level,
                before.substr(map.starts[at], map.starts[at + 1] - map.starts[at]), nullptr);
  }
  present_ = old.size();
  MatchLines oldLines;
  for (const OldLine& line : old) {
    oldLines.push_back({line.body, line.isBlank() ? line.place.level : static_cast<std::uint32_t>(line.tabs),
                        line.number == 0 ? line.place.level : std::uint32_t{limits::depth}});
  }
  MatchLines newLines;
  after.remove_suffix(before.size() - map.starts[window.end]);
  for (after.remove_prefix(head_.size()); !after.empty();) {
    if (now.size() == limits::lines) throw Refused("one save changes at most {} lines", limits::lines);
    const NewLine& line = now.emplace_back(NewLine{TextLine(takeUntil(after, '\n'))});
    newLines.push_back(
        {.text = line.body, .level = static_cast<std::uint32_t>(line.tabs), .floating = line.isBlank()});
  }
  LineMatch match = matchLines(oldLines, newLines);
  origins_ = std::move(match.origins);
  refuseSpaces();
  takeBackChanges();
  bringBack();
  for (std::size_t k = 0; k < now.size(); ++k) now[k].origin = origins_[k] ? &old[*origins_[k]] : nullptr;
  std::ranges::copy_if(match.rewrites, std::back_inserter(rewrites), [&](const LineMatch::Rewrite& rewrite) {
    return std::ranges::none_of(std::span(origins_).subspan(rewrite.newStart, rewrite.newCount),
                                [&](const auto& origin) { return origin >= present_; });
  });
  releaseStrayBlanks();
}

std::size_t LinePairs::numberOf(std::size_t line) const {
  return static_cast<std::size_t>(std::ranges::count(head_, '\n')) + line + 1;
}

void LinePairs::refuseSpaces() const {
  for (std::size_t k = 0; k < now.size(); ++k) {
    const OldLine* was = origins_[k] ? &old[*origins_[k]] : nullptr;
    if (was != nullptr && now[k].tabs < was->place.level &&
        hasSpacesForTabs(was->body, now[k].body, was->tabs - now[k].tabs))
      refuseSpacesForTabs(numberOf(k));
  }
}

std::vector<PastNode> LinePairs::pastOf(const Places& places, const Contents& contents) const {
  // By node that stays, its place.
  std::unordered_map<Index, std::size_t> kept;
  for (std::size_t at = window_.first; at < places.size() - (map_.places.size() - window_.end); ++at)
    kept.emplace(places[at].node, at);
  std::vector<bool> isUsed(old.size());
  for (const NewLine& line : now) {
    if (line.origin != nullptr) isUsed[line.origin - old.data()] = true;
  }
  std::vector<PastNode> found;
  for (std::size_t i = 0, at = window_.first; i < present_; i += old[i].count, ++at) {
    const Index node = old[i].place.node;
    const auto place = kept.find(node);
    const auto content = place == kept.end() ? contents.end() : contents.find(place->second);
    if (place != kept.end() && content == contents.end()) continue;
    Paragraph before = model_.copyOf(node);
    const bool isRemoved = place == kept.end();
    if (!isRemoved && !hidesMuch(before, content->second)) continue;
    PastNode& past =
        found.emplace_back(PastNode{.node = node,
                                    .level = old[i].place.level,
                                    .hasChildren = old[i].hasChildren,
                                    .above = at == 0 ? noNode : map_.places[at - 1].node,
                                    .successor = hashOfContent(isRemoved ? before : content->second)});
    if (!isRemoved) past.content = std::make_unique<Paragraph>(std::move(before));
    for (std::uint32_t number = 0; number < old[i].count; ++number) {
      if (isRemoved || !isUsed[i + number])
        past.cuts.push_back({number, fingerprintOf(old[i + number].body)});
    }
  }
  return found;
}

void LinePairs::addOldLines(Place place, bool hasChildren, std::string_view text, const PastNode* past) {
  const ShownNode node = past != nullptr && past->content ? showContent(model_, *past->content, buffer_)
                                                          : showNode(model_, place.node, buffer_);
  const auto count = static_cast<std::size_t>(std::ranges::count(node.text, '\n')) + 1;
  if (past != nullptr) {
    std::string& shown = texts_.emplace_back();
    std::string_view rest = node.text;
    for (std::size_t number = 0; number < count; ++number)
      appendLine(shown, place.level, node.comment, takeUntil(rest, '\n'));
    text = shown;
  }
  std::string_view rest = node.text;
  for (std::size_t number = 0; number < count; ++number) {
    const bool ownsDashes = takeUntil(rest, '\n').starts_with(dashes) && node.comment;
    old.push_back({TextLine(takeUntil(text, '\n')), place, node.comment, hasChildren, number, count,
                   ownsDashes, false, past});
  }
}

std::size_t LinePairs::addPastLines(const PastNode& past, std::uint32_t level) {
  const std::size_t start = old.size();
  addOldLines({past.node, level}, past.hasChildren, {}, &past);
  return start;
}

bool LinePairs::isInDocument(Index node) {
  if (inDocument_.empty()) {
    for (const Place& place : map_.places) inDocument_.insert(place.node);
  }
  return inDocument_.contains(node);
}

bool LinePairs::isAsLeft(const PastNode& past) const {
  return hashOfContent(model_.copyOf(past.node)) == past.successor;
}

void LinePairs::takeBackChanges() {
  std::unordered_set<Index> tried;
  for (std::size_t k = 0; k < now.size(); ++k) {
    if (!origins_[k] || *origins_[k] >= present_) continue;
    const Index node = old[*origins_[k]].place.node;
    const auto& forms = model_.memories().past.formsOf(node);
    if (forms.empty() || !tried.insert(node).second) continue;
    const std::uint64_t hash = hashOfContent(model_.copyOf(node));
    for (const PastNode* past : std::views::reverse(forms)) {
      if (past->successor == hash && takeBack(*past, k, old[*origins_[k]].number)) break;
    }
  }
}

// `line` is the first that comes from the node, and from its line `oldNumber`.
bool LinePairs::takeBack(const PastNode& past, std::size_t line, std::size_t oldNumber) {
  const std::size_t start = addPastLines(past, past.level);
  const std::size_t count = old.size() - start;
  const auto fitsFrom = [&](std::size_t first) {
    if (first > line || first + count > now.size()) return false;
    // A node that lost its level with its parent waits for that.
    const bool hasParent = first == 0 || now[first - 1].isBlank() || past.level <= now[first - 1].tabs + 1;
    for (std::size_t i = 0; i < count; ++i) {
      const OldLine* origin = origins_[first + i] ? &old[*origins_[first + i]] : nullptr;
      const bool isAnothers =
          origin != nullptr && origin->place.node != past.node && origin->body == now[first + i].body;
      if (isAnothers || !isSameLine(old[start + i], now[first + i])) return false;
    }
    return hasParent;
  };
  const auto like = std::ranges::find_if(old.begin() + static_cast<std::ptrdiff_t>(start), old.end(),
                                         [&](const OldLine& one) { return isSameLine(one, now[line]); });
  for (const std::size_t number : {oldNumber, like == old.end() ? 0 : like->number}) {
    if (number >= count || !fitsFrom(line - number)) continue;
    pastStarts_.emplace(&past, start);
    for (std::size_t i = 0; i < count; ++i) origins_[line - number + i] = *pastInUse_.insert(start + i).first;
    return true;
  }
  old.erase(old.begin() + static_cast<std::ptrdiff_t>(start), old.end());
  return false;
}

bool LinePairs::canComeBack(const PastNodes::Line& cut, std::size_t line) {
  const PastNode& past = *cut.node;
  if (const auto start = pastStarts_.find(&past); start != pastStarts_.end())
    return !pastInUse_.contains(start->second + cut.number);
  if (!past.content && (isInDocument(past.node) || !isAsLeft(past))) return false;
  if (!now[line].body.empty()) return true;
  // An empty line says too little, unless it is back in its old place.
  const Index above = line == 0 || !origins_[line - 1] ? noNode : old[*origins_[line - 1]].place.node;
  return cut.number == 0 && past.above == above;
}

void LinePairs::bringBack() {
  // For each text, how many of its cut lines are still worth a look.
  std::unordered_map<std::uint64_t, std::size_t> left;
  for (std::size_t k = 0; k < now.size(); ++k) {
    if (origins_[k]) continue;
    const std::uint64_t hash = fingerprintOf(now[k].body);
    const auto& cuts = model_.memories().past.cutLines(hash);
    if (cuts.empty()) continue;
    std::size_t& count = left.try_emplace(hash, cuts.size()).first->second;
    // An empty line that does not fit here may fit further down, so only the next few are tried.
    const std::size_t least = now[k].body.empty() ? count - std::min<std::size_t>(count, 16) : 0;
    std::size_t found = count;
    while (found != least && !canComeBack(cuts[found - 1], k)) --found;
    if (found != least || !now[k].body.empty()) count = found;
    if (found == least) continue;
    const auto [past, number] = cuts[found - 1];
    if (!pastStarts_.contains(past)) {
      const std::size_t first = addPastLines(*past, 0);
      const std::size_t level = now[k].tabs - std::min(now[k].tabs, old[first + number].tabs);
      old.erase(old.begin() + static_cast<std::ptrdiff_t>(first), old.end());
      pastStarts_.emplace(past, addPastLines(*past, static_cast<std::uint32_t>(level)));
      for (OldLine& line : std::span(old).subspan(first)) line.isBack = true;
      if (!past->content) inDocument_.insert(past->node);
    }
    const std::size_t start = pastStarts_.at(past);
    for (std::size_t i = start + number, next = k; i < start + old[start].count && next < now.size() &&
                                                   !origins_[next] && old[i].body == now[next].body &&
                                                   pastInUse_.insert(i).second;)
      origins_[next++] = i++;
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
