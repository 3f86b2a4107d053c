// Works out where a save takes each pointer, when passages may have moved as well as changed.
#pragma once

#include <memory>

#include "alignment.h"
#include "relicfs/tree/match/effort.h"
#include "revision.h"

namespace relicfs::xpat {

class Relocation {
 public:
  // What becomes of a region whose passages have parted.
  enum class Parted : bool {
    // One that starts and ends with a tag follows those, if they keep their order.
    followsTags,
    // It keeps what is still together, so that it cannot come to overlap its neighbours.
    keepsTogether
  };

  // `edited` is the region that was saved, if it was not the whole text. The texts must outlast this.
  Relocation(const Stretch& stretch, Passages passages, std::optional<Span> edited);

  bool hasMoves() const { return !parts_.empty(); }
  std::vector<Replacement> replacements() const { return whole_.replacements(); }
  // Whether a change lies in a span or at its edge.
  bool touches(Span span) const { return whole_.touches(span); }

  // Where a span is afterwards; none if its text is wholly deleted. Throws Refused.
  std::optional<Span> follow(Span span, Parted parted = Parted::followsTags) const;
  // Where a match is afterwards; none if the byte that it points at is deleted.
  std::optional<Span> followMatch(Span match) const;

  // Whether passages have moved, and an old span does not lie within one of them.
  bool isTorn(Span span) const;
  // Whether a span of the new text has no line that was inserted between passages.
  bool isOldText(Span span) const;

  // The stretches of the new text that do not come from the old one, in order.
  std::vector<Span> fresh() const;
  // The stretch of the old text around `offset` that is deleted or replaced; an empty one if that byte stays.
  Span lossAt(std::uint32_t offset) const;

 private:
  // A passage, counted from the start of the whole text.
  struct Part {
    Span old;
    Span now;
    bool stays;
    // Its place in `newOrder_`.
    std::uint32_t rank = 0;
    // Null if it is unchanged. It takes the passage as not moved.
    std::unique_ptr<Revision> revision;
  };

  // The index of the first part that ends after `offset`.
  std::size_t partFrom(std::uint32_t offset) const;
  const Part* partAt(std::uint32_t offset) const;
  // Where the text that `span` has in a part is afterwards, as far as that part goes.
  static std::optional<Span> followIn(const Part& part, Span span);
  std::string_view oldText(Span span) const;
  std::optional<Span> followParted(Span span, Parted parted) const;
  // Widens `moved`, which reaches from the part `first` to `last`, over the span's own text next to it.
  Span withOwnNeighbours(Span span, Span moved, const Part* first, const Part* last) const;

  Stretch stretch_;
  std::optional<Span> edited_;
  // If passages have moved, it replaces all from the first difference to the last.
  Revision whole_;
  // Empty if none have.
  std::vector<Part> parts_;
  std::vector<std::uint32_t> newOrder_;
  mutable Effort effort_;
};

}  // namespace relicfs::xpat
