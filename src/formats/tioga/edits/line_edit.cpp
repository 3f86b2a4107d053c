#include "line_edit.h"

#include "glyphs.h"
#include "line_pairs.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/match/equal_ends.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::tioga {
namespace {

// An old node, taken apart.
struct Donor {
  Donor(const Model& model, Paragraph content)
      : paragraph(std::move(content)), glyphs(glyphsOf(model, paragraph)) {
    for (std::size_t i = 0; i < glyphs.size(); ++i) {
      if (glyphs[i].shown == U'\n') ends.push_back(i);
    }
    ends.push_back(glyphs.size());
  }

  std::span<const Glyph> line(std::size_t number) const {
    const std::size_t start = number == 0 ? 0 : ends[number - 1] + 1;
    return std::span(glyphs).subspan(start, ends[number] - start);
  }
  // The break after a line; for the last, the one before it.
  Glyph breakAt(std::size_t number) const {
    return ends.size() == 1 ? Glyph{U'\n'} : glyphs[ends[std::min(number, ends.size() - 2)]];
  }

  Paragraph paragraph;
  Glyphs glyphs;
  std::vector<std::size_t> ends;
};

class LineEdit {
 public:
  LineEdit(Model& model, const TextMap& map, Window window, std::string_view before, std::string_view after)
      : model_(model),
        map_(map),
        window_(window),
        pairs_(model, map, window, before, after),
        groups_(groupLines(
            pairs_.now, window.first == 0
                            ? 0
                            : std::min<std::size_t>(map.places[window.first - 1].level + 1, deepestLevel))) {}

  // Whether the nodes after the window can stay at their levels.
  bool fitsWindow() const {
    return window_.end == map_.places.size() ||
           (!groups_.empty() && map_.places[window_.end].level <= groups_.back().level + 1);
  }

  // What the nodes become. Nothing after this can be refused.
  std::pair<Places, Contents> plan() {
    placeGroups();
    carryRewrites();
    for (std::size_t i = 0; i < groups_.size(); ++i) {
      prepare(groups_[i], window_.first + i);
      dropDonorOf(groups_[i]);
    }
    model_.memories().past.note(pairs_.pastOf(places_, contents_));
    remarkOnDepth();
    return {std::move(places_), std::move(contents_)};
  }

 private:
  std::size_t lineOf(const Group& group) const { return pairs_.numberOf(group.first); }

  // The text does not show it, so the log does.
  void remarkOnDepth() {
    const auto first = std::ranges::find_if(groups_, &Group::isTooDeep);
    if (first == groups_.end()) return;
    model_.memories().remarks.push_back(
        fmt::format("nodes that are indented more than one level below the line above, so that tabs and "
                    "dashes became part of their text: {}, such as line {}",
                    std::ranges::count_if(groups_, &Group::isTooDeep), lineOf(*first)));
  }

  // Where a node's lines have parted, the largest group keeps the node and the others get copies.
  void placeGroups() {
    places_.reserve(map_.places.size() + groups_.size());
    places_.assign(map_.places.data(), map_.places.data() + window_.first);
    std::unordered_map<Index, std::size_t> keepers;
    for (std::size_t i = 0; i < groups_.size(); ++i) {
      const Group& group = groups_[i];
      places_.push_back({noNode, static_cast<std::uint32_t>(group.level)});
      for (std::size_t k = group.first; k < group.first + group.count; ++k)
        ownTexts_.push_back(ownText(pairs_.now[k], group));
      if (const OldLine* origin = pairs_.now[group.first].origin) {
        std::size_t& keeper = keepers.try_emplace(origin->place.node, i).first->second;
        if (group.count > groups_[keeper].count) keeper = i;
      }
    }
    for (const auto& [node, i] : keepers) places_[window_.first + i].node = node;
    places_.insert(places_.end(), map_.places.data() + window_.end, map_.places.data() + map_.places.size());
  }

  // They are let go when they have served, since a node that is taken apart is many times its size.
  const Donor& donorOf(Index node, const PastNode* past = nullptr) {
    const Paragraph* content = past != nullptr ? past->content.get() : nullptr;
    const auto found = donors_.find({node, content});
    if (found != donors_.end()) return found->second;
    return donors_.try_emplace({node, content}, model_, content != nullptr ? *content : model_.copyOf(node))
        .first->second;
  }
  const Donor& donorOf(const OldLine& line) { return donorOf(line.place.node, line.past); }
  std::span<const Glyph> glyphsOfLine(const OldLine& line) { return donorOf(line).line(line.number); }

  // A node of many lines may be needed for each of them, wherever they have gone.
  void dropDonorOf(const Group& group) {
    const OldLine* origin = pairs_.now[group.first].origin;
    if (origin != nullptr && origin->count == 1) donors_.erase({origin->place.node, nullptr});
  }

  // The border between two lines counts as a plain space, which is what a join or a split makes of it.
  void carryRewrites() {
    for (const LineMatch::Rewrite& rewrite : pairs_.rewrites) {
      if (rewrite.oldCount == 1 && rewrite.newCount == 1) continue;
      Glyphs before;
      for (std::size_t i = 0; i < rewrite.oldCount; ++i) {
        if (i != 0) before.push_back({U' ', U' '});
        std::ranges::copy(glyphsOfLine(pairs_.old[rewrite.oldStart + i]), std::back_inserter(before));
      }
      Codes after;
      std::vector<std::size_t> starts;
      for (std::size_t i = 0; i < rewrite.newCount; ++i) {
        if (i != 0) after += U' ';
        starts.push_back(after.size());
        after += toCharacters(ownTexts_[rewrite.newStart + i]);
      }
      starts.push_back(after.size() + 1);
      const Glyphs glyphs = carryGlyphs(before, after);
      for (std::size_t i = 0; i < rewrite.newCount; ++i) {
        carried_[rewrite.newStart + i] = {pairs_.old[rewrite.oldStart].place.node,
                                          {glyphs.data() + starts[i], glyphs.data() + starts[i + 1] - 1}};
      }
    }
  }

  bool isUntouched(const Group& group, Index node) {
    const OldLine* first = pairs_.now[group.first].origin;
    if (node == noNode || first->number != 0 || first->count != group.count ||
        first->comment != group.comment || (first->past != nullptr && first->past->content))
      return false;
    std::string_view rest = showNode(model_, node, buffer_).text;
    for (std::size_t i = 0; i < group.count; ++i) {
      if (takeUntil(rest, '\n') != ownTexts_[group.first + i]) return false;
    }
    // Equal lines that have changed places may differ in their looks.
    for (std::size_t i = 0; i < group.count; ++i) {
      const OldLine* origin = pairs_.now[group.first + i].origin;
      if (origin != nullptr && origin != first + i) return false;
    }
    return true;
  }

  std::string formatFor(const Group& group, std::size_t at) {
    if (const auto split = carried_.find(group.first); split != carried_.end())
      return donorOf(split->second.node).paragraph.format;
    const auto neighbour = neighbourOf(places_, at, [&](std::size_t i) { return places_[i].node != noNode; });
    if (!neighbour) return {};
    const auto made = contents_.find(*neighbour);
    return made != contents_.end() ? made->second.format
                                   : std::string(model_.view(places_[*neighbour].node).format);
  }

  // A new line inside a node is like the break before it.
  Glyphs glyphsFor(const Group& group) {
    Glyphs glyphs;
    Glyph lastBreak{U'\n'};
    for (std::size_t k = group.first; k < group.first + group.count; ++k) {
      if (k != group.first) glyphs.push_back(lastBreak);
      const OldLine* origin = pairs_.now[k].origin;
      if (const auto carried = carried_.find(k); carried != carried_.end()) {
        std::ranges::copy(carried->second.glyphs, std::back_inserter(glyphs));
      } else if (origin != nullptr) {
        std::ranges::copy(carryGlyphs(glyphsOfLine(*origin), toCharacters(ownTexts_[k])),
                          std::back_inserter(glyphs));
      } else {
        for (const char32_t c : toCharacters(ownTexts_[k]))
          glyphs.push_back({c, std::nullopt, lastBreak.style});
      }
      if (origin != nullptr) lastBreak = donorOf(*origin).breakAt(origin->number);
    }
    return glyphs;
  }

  void prepare(const Group& group, std::size_t at) {
    if (isUntouched(group, places_[at].node)) return;
    const OldLine* origin = pairs_.now[group.first].origin;
    // A line that was cut from a node brings its looks back, but the node may have got another format since.
    const Donor* donor =
        origin == nullptr ? nullptr : &donorOf(origin->place.node, origin->isBack ? nullptr : origin->past);
    Paragraph content = donor != nullptr ? donor->paragraph : Paragraph{.format = formatFor(group, at)};
    content.comment = group.comment;
    Glyphs glyphs = glyphsFor(group);
    fitGlyphs(model_, content, glyphs, [&] { return lineOf(group); });
    const auto isStoredAlike = [](const Glyph& a, const Glyph& b) {
      return a.code == b.code && a.style == b.style;
    };
    if (donor == nullptr || !std::ranges::equal(glyphs, donor->glyphs, isStoredAlike))
      setGlyphs(content, glyphs);
    contents_.emplace_hint(contents_.end(), at, std::move(content));
  }

  // A line that was split from or joined with others, and the node that the first of those had.
  struct Carried {
    Index node = noNode;
    Glyphs glyphs;
  };

  Model& model_;
  const TextMap& map_;
  Window window_;
  LinePairs pairs_;
  std::vector<Group> groups_;
  // By line of the window.
  std::vector<std::string> ownTexts_;
  std::unordered_map<std::size_t, Carried> carried_;
  std::map<std::pair<Index, const Paragraph*>, Donor> donors_;
  Places places_;
  Contents contents_;
  std::string buffer_;
};

}  // namespace

Undo applyLines(Model& model, const TextMap& map, std::string_view before, std::string_view after,
                Changes& changes) {
  // Some untouched nodes on either side tell the matcher where a moved block ends.
  constexpr std::size_t margin = 32;
  const EqualEnds ends = equalEnds(before, after);
  const auto placesBefore = [&](std::size_t offset) {
    return static_cast<std::size_t>(std::ranges::lower_bound(map.starts, offset) - map.starts.begin());
  };
  const std::size_t changed = placesBefore(ends.head);
  const std::size_t first = changed - std::min(changed, margin);
  const std::size_t end = std::min(placesBefore(before.size() - ends.tail) + margin, map.places.size());
  auto [places, contents] = [&] {
    if (LineEdit edit(model, map, {first, end}, before, after); edit.fitsWindow()) return edit.plan();
    return LineEdit(model, map, {first, map.places.size()}, before, after).plan();
  }();
  return alsoForgetting(model.memories().past,
                        reshape(model, map.places, std::move(places), std::move(contents), changes));
}

}  // namespace relicfs::tioga
