// Stores the present texts and links of a space, and notes which of them are unsaved.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

#include "bytes/scroll.h"
#include "bytes/stream.h"
#include "cell_map.h"
#include "dimensions.h"
#include "old_values.h"
#include "relicfs/store/save_plan.h"

namespace relicfs::zigzag {

// A cell's content: the offset of its record in CONTENT, or past that file's end for one made since. 0 is
// none.
using Content = std::uint32_t;

// The records that one save added to one stream.
struct SavedRun {
  // None for CONTENT.
  std::optional<Dim> dim;
  Piece records;
};

// One timestamp.
struct Save {
  std::int32_t stamp = 0;
  // False for dimension runs later than CONTENT's last. They become part of the next save.
  bool isFinished = true;
  // The lowest id that was unused after it.
  Cell nextFree = homeCell + 1;
  std::optional<Time> time;
  // Where its records end in the CONTENT that was opened.
  Content contentEnd = 0;
  std::vector<SavedRun> runs;
};

// A scroll and the name of its file, less the prefix.
struct NamedScroll {
  std::string key;
  std::string name;
  Scroll scroll;
};

// The present state of a space, and where its past lies in the streams.
class Space {
 public:
  // A space without files, in which only the home cell exists.
  Space() = default;
  // A space whose CONTENT is `file`, and whose longest stream has `streamBytes`. The reader fills it.
  Space(BlobPtr file, std::uint64_t streamBytes);

  // The Content or the Cell in a slot; 0 if there is none.
  std::uint32_t get(Slot slot, Cell cell) const { return slot < slots_.size() ? slots_[slot].get(cell) : 0; }
  // Changes a slot, and notes it as unsaved.
  void set(Slot slot, Cell cell, std::uint32_t value);
  // All that a slot holds. Valid until a slot of a new dimension is asked for.
  CellMap& table(Slot slot);
  // The places on a dimension whose neighbour did not link back when the space was opened. No edit adds one.
  std::span<const Place> oneSidedOn(Dim dim) const;
  // Goes up with each change to a link.
  std::uint64_t revision(Dim dim) const { return dim < revisions_.size() ? revisions_[dim] : 0; }

  // The record of a content. Valid until the next addContent.
  Record record(Content content) const;
  // Keeps a stored text or span, for use in a content slot. Throws Refused if there is no more room.
  Content addContent(Tag tag, std::string_view stored);
  bool sameContent(Content a, Content b) const;
  std::optional<Span> spanOf(Content content) const;
  // The text that a content shows.
  std::string textOf(Content content) const;
  // Whether it is a span, or a text that is not empty.
  bool hasText(Content content) const;
  // Null for a space without files.
  const BlobPtr& contentFile() const { return contentFile_; }
  // The save that wrote a content; none if it was made after opening.
  std::optional<Version> versionOf(Content content) const;

  // Throws Damaged if the file is over the limit.
  void addScroll(const std::string& key, BlobPtr file);
  const std::vector<NamedScroll>& scrolls() const { return scrolls_; }
  // The place in scrolls() of the one that a span names.
  std::optional<std::size_t> findScroll(std::string_view key) const;
  // The same, by its name in the tree.
  std::optional<std::size_t> scrollNamed(std::string_view name) const;

  // The cell of a stored id.
  Cell cellOf(std::string_view id) {
    const Cell plain = plainCell(id);
    return plain != noCell ? plain : names.foreignCell(id);
  }
  // The first save in which a plain id existed, or the number of saves.
  Version birthOf(Cell cell) const;
  // The number of saves that CONTENT records.
  Version finishedSaves() const;
  // The timestamp that the next save gets; none if they have run out.
  std::optional<std::int32_t> nextStamp() const;
  std::size_t memory() const;
  // Whether cells and ranks are few enough to be counted whenever a folder's link count is asked for.
  bool isSmall() const { return nextFree < 5000; }

  CellNames names;
  Dimensions dimensions;
  std::vector<Save> saves;
  // For each cell, one more than the last Version with a record of it.
  CellMap lastSaves;
  // All that oneSidedOn gives, in order.
  std::vector<Place> oneSided;
  // Every cell that has held a span.
  std::unordered_set<Cell> spanCells;
  // The id for the next new cell, and what CONTENT says that it is.
  Cell nextFree = homeCell + 1;
  Cell storedNextFree = noCell;
  // What the files hold in each slot that differs from them.
  OldValues unsaved;

 private:
  BlobPtr contentFile_;
  std::string_view contentBytes_;
  // Starts with a spare byte, so that no record is at 0.
  std::string addedContent_{'\0'};
  std::vector<CellMap> slots_;
  std::vector<std::uint64_t> revisions_;
  std::vector<NamedScroll> scrolls_;
  std::map<std::string, std::size_t, std::less<>> scrollsByKey_;
  std::map<std::string, std::size_t, std::less<>> scrollsByName_;
  KeyNamer scrollNamer_;
};

// Calls visit(place, neighbour, record, offset) for each slot that a saved run sets, in order. The offset is
// the record's in its blob.
template <typename Visit>
void forEachSetting(Space& space, const SavedRun& run, Visit visit) {
  const Piece& piece = run.records;
  StreamReader stream(*piece.blob, run.dim ? StreamKind::dimension : StreamKind::content,
                      piece.offset + piece.length);
  const Run whole{0, static_cast<std::uint32_t>(piece.length), piece.offset};
  stream.forEachRecord(whole, [&](const Record& record, std::uint64_t offset) {
    if (!run.dim && isBookkeeping(record.cell)) return;
    const Cell cell = space.cellOf(record.cell);
    if (!run.dim) return visit(Place{contentSlot, cell}, noCell, record, offset);
    const Cell neighbour = record.tag == Tag::connect ? space.cellOf(record.value) : noCell;
    const Slot side = record.tag == Tag::cutNegative ? negative(*run.dim) : positive(*run.dim);
    visit(Place{side, cell}, neighbour, record, offset);
    if (neighbour != noCell) visit(Place{facing(side), neighbour}, cell, record, offset);
  });
}

}  // namespace relicfs::zigzag
