#include "alignment.h"

#include <algorithm>

#include "relicfs/tree/match/line_match.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/model/limits.h"

namespace relicfs::xpat {
namespace {

// A text cut into the units that are matched.
struct Units {
  // They are lines, and with `atTags` a start tag begins one too, unless it comes right after another.
  Units(std::string_view text, bool atTags) {
    const auto isStartTag = [&](std::size_t at) {
      return text[at] == '<' && at + 1 < text.size() && text[at + 1] != '/';
    };
    const auto endOfUnit = [&](std::size_t at) {
      if (!atTags) return std::min(text.find('\n', at), text.size() - 1) + 1;
      bool isOpening = isStartTag(at);
      for (++at; at < text.size() && text[at - 1] != '\n'; ++at) {
        if (text[at] != '<') continue;
        if (isStartTag(at) && (!isOpening || text[at - 1] != '>')) break;
        isOpening = isStartTag(at);
      }
      return at;
    };
    for (std::size_t at = 0; at < text.size();) {
      if (lines.size() == 4 * limits::lines)
        throw Refused("one save compares at most {} lines", 4 * limits::lines);
      const std::size_t end = endOfUnit(at);
      starts.push_back(static_cast<std::uint32_t>(at));
      lines.push_back({.text = trim(text.substr(at, end - at))});
      at = end;
    }
    starts.push_back(static_cast<std::uint32_t>(text.size()));
  }

  MatchLines lines;
  // Where each starts, and then where the last one ends.
  std::vector<std::uint32_t> starts;
};

// Some databases have few line breaks or none. Their elements are the units that a writer moves.
bool hasLongLines(std::string_view text) {
  constexpr std::size_t longLine = 4000;
  return text.size() > longLine * static_cast<std::size_t>(std::ranges::count(text, '\n') + 1);
}

class LineAligner {
 public:
  LineAligner(const Stretch& stretch, const Placer& placer)
      : stretch_(stretch),
        placer_(placer),
        atTags_(hasLongLines(stretch.before) || hasLongLines(stretch.after)),
        old_(stretch.before, atTags_),
        now_(stretch.after, atTags_) {}

  Passages run() {
    findLinks();
    std::vector<std::uint32_t> places;
    places.reserve(links_.size());
    for (const Link& link : links_) places.push_back(link.oldStart);
    const std::vector<bool> stays = longestAscent(places);
    std::ranges::sort(places);
    // The ends of the text count as links that stay.
    Passage passage;
    Link last{};
    std::size_t lastRank = 0;
    for (std::size_t i = 0; i <= links_.size(); ++i) {
      const bool isEnd = i == links_.size();
      const Link link =
          isEnd ? Link{old_.starts.back(), old_.starts.back(), now_.starts.back(), now_.starts.back()}
                : links_[i];
      const auto rank =
          static_cast<std::size_t>(std::ranges::lower_bound(places, link.oldStart) - places.begin()) + 1;
      // Lines that have moved are not known to belong together once the text between them is deleted.
      if (rank == lastRank + 1 && (passage.stays || link.oldStart == last.oldEnd)) {
        compare(passage, {last.oldEnd, link.oldStart, last.newEnd, last.newEnd});
        compare(passage, {link.oldStart, link.oldStart, last.newEnd, link.newStart});
      } else {
        finish(std::move(passage), last);
        passage = {{link.oldStart, 0, link.newStart, 0}, {}, isEnd || stays[i]};
      }
      compare(passage, link);
      last = link;
      lastRank = rank;
    }
    finish(std::move(passage), last);
    std::ranges::sort(passages_, {}, &Passage::oldStart);
    return std::move(passages_);
  }

 private:
  // Bytes of the old text, and those of the new one that they became.
  struct Link {
    std::uint32_t oldStart;
    std::uint32_t oldEnd;
    std::uint32_t newStart;
    std::uint32_t newEnd;
  };

  void findLinks() {
    const std::vector<std::uint32_t> depths = placer_.depthsAt(old_.starts, stretch_.origin);
    for (std::size_t i = 0; i < old_.lines.size(); ++i) old_.lines[i].bond = depths[i];
    const LineMatch match = matchLines(old_.lines, now_.lines);
    old_.lines = now_.lines = MatchLines();
    auto rewrite = match.rewrites.begin();
    for (std::size_t k = 0; k < match.origins.size(); ++k) {
      if (!match.origins[k]) continue;
      const std::size_t i = *match.origins[k];
      const bool isRewrite = rewrite != match.rewrites.end() && rewrite->newStart == k;
      const LineMatch::Rewrite whole = isRewrite ? *rewrite++ : LineMatch::Rewrite{i, 1, k, 1};
      links_.push_back(
          {old_.starts[i], old_.starts[i + whole.oldCount], now_.starts[k], now_.starts[k + whole.newCount]});
    }
  }

  // Changes with no region's edge in or between them are kept as one, since there may be millions.
  void compare(Passage& passage, const Link& link) const {
    const std::string_view old = stretch_.before.substr(link.oldStart, link.oldEnd - link.oldStart);
    const std::string_view now = stretch_.after.substr(link.newStart, link.newEnd - link.newStart);
    if (old == now) return;
    const std::size_t first = passage.changes.size();
    for (Hunk hunk : diffWords(old, now)) {
      hunk.oldStart += link.oldStart - passage.oldStart;
      hunk.newStart += link.newStart - passage.newStart;
      const std::size_t origin = stretch_.origin + passage.oldStart;
      Hunk* last = passage.changes.size() == first ? nullptr : &passage.changes.back();
      if (last != nullptr && hunk.oldStart - last->oldEnd() < 64 && last->oldLength != 0 &&
          last->newLength != 0 && !placer_.hasEdge(origin + last->oldStart, origin + hunk.oldEnd())) {
        *last = {last->oldStart, hunk.oldEnd() - last->oldStart, last->newStart,
                 hunk.newEnd() - last->newStart};
      } else {
        passage.changes.push_back(hunk);
      }
    }
  }

  void finish(Passage passage, const Link& last) {
    passage.oldLength = last.oldEnd - passage.oldStart;
    passage.newLength = last.newEnd - passage.newStart;
    if (passage.oldLength == 0 && passage.newLength != stretch_.after.size()) return;
    passage.changes = placer_.place(stretch_.before.substr(passage.oldStart, passage.oldLength),
                                    stretch_.after.substr(passage.newStart, passage.newLength),
                                    passage.changes, stretch_.origin + passage.oldStart);
    passages_.push_back(std::move(passage));
  }

  const Stretch& stretch_;
  const Placer& placer_;
  bool atTags_;
  Units old_;
  Units now_;
  // In the new order.
  std::vector<Link> links_;
  Passages passages_;
};

}  // namespace

Passages alignByLines(const Stretch& stretch, const Placer& placer) {
  return LineAligner(stretch, placer).run();
}

Passages alignByWords(const Stretch& stretch, const Placer& placer) {
  const auto& [before, after, origin] = stretch;
  return {
      {{0, before.size(), 0, after.size()}, placer.place(before, after, diffWords(before, after), origin)}};
}

}  // namespace relicfs::xpat
