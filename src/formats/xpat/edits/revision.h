// Works out where an edit that moves no text takes each pointer.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "../spans.h"
#include "../text.h"
#include "relicfs/tree/match/diff.h"

namespace relicfs::xpat {

// One edit of the text, and where it takes each pointer. Text that is inserted at a region's edge stays
// outside it, unless that region is the edited one or holds it.
class Revision {
 public:
  // `before` is the stored text from `origin` on: that of `edited`, or else a stretch around all that
  // changes. It becomes `after`, and both must outlast this. `hunks` is their difference, and two of them may
  // touch.
  Revision(std::string_view before, std::string_view after, const Hunks& hunks, std::size_t origin,
           std::optional<Span> edited);

  std::vector<Replacement> replacements() const;
  // Where a span is afterwards; none if its text is wholly deleted.
  std::optional<Span> follow(Span span) const;
  // Where a match is afterwards; none if the byte that it points at is deleted.
  std::optional<Span> followMatch(Span match) const;
  // Whether a change lies in a span or at its edge.
  bool touches(Span span) const;
  // Adds the stretches of the new text that the changes have put in, `shift` bytes further on.
  void addFresh(std::vector<Span>& fresh, std::int64_t shift) const;
  // The change that holds the byte at `offset`, as a stretch of the old text; an empty one if there is none.
  Span changeAt(std::uint32_t offset) const;

 private:
  enum class Side : std::uint8_t { start, end };

  // A hunk, counted from the start of the whole text.
  struct Change : Hunk {
    // The bytes that its two sides start with alike, and end with.
    std::size_t head = 0;
    std::size_t tail = 0;
    bool isOneWord = false;
  };

  // The first change that ends at or after `offset`, or null.
  const Change* changeFrom(std::uint64_t offset) const;
  bool isInsideChange(std::uint64_t offset) const;
  // Whether a span lies in `before_` or `after_`, whichever is given, and holds only white space.
  bool isBlank(std::string_view text, Span span) const;
  std::uint32_t move(std::uint64_t offset, Side side) const;
  std::size_t moveWithin(const Change& change, std::size_t offset, Side side) const;

  std::string_view before_;
  std::string_view after_;
  std::optional<Span> edited_;
  std::size_t origin_;
  std::vector<Change> changes_;
};

// Whether a region holds the edited one, so that text added at the edges of that one is in it too.
bool enclosesEdit(Span region, Span edited);

}  // namespace relicfs::xpat
