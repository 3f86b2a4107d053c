#include "check.h"

#include <fmt/core.h>

#include <algorithm>

#include "bytes/encoding.h"
#include "edits/edit.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/limits.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::zigzag {
namespace {

std::string storedAgain(std::string_view stored) {
  const bool isPlain = isAscii(stored) && stored.find('\0') == std::string_view::npos;
  return isPlain ? std::string(stored) : storeUnits(unitsOfShown(showStored(stored)));
}

bool comesOutTheSame(const Blob& file, StreamKind kind) {
  StreamReader stream(file, kind);
  std::uint64_t compared = 0;
  const auto comesNext = [&](const std::string& bytes) {
    compared += bytes.size();
    return file.read(compared - bytes.size(), bytes.size()) == bytes;
  };
  bool same = comesNext(streamHeader(kind));
  while (const auto run = same ? stream.nextRun() : std::nullopt) {
    std::string records;
    stream.forEachRecord(*run, [&](const Record& record, std::uint64_t) {
      appendRecord(records, {record.tag, storedAgain(record.cell), storedAgain(record.value)});
    });
    same = comesNext(makeRun(run->stamp, records));
  }
  return same && compared == file.size();
}

class Checker {
 public:
  Checker(Model& model, Report& report)
      : model_(model), space_(model.space), state_(model.present->state), report_(report) {}

  void check() {
    std::uint64_t dimensions = 0;
    std::uint64_t links = 0;
    for (const auto& [name, dim] : space_.dimensions.byName()) {
      dimensions += state_.lists(dim) ? 1 : 0;
      links += checkLinks(dim);
    }
    const std::uint64_t spans = checkSpans();
    checkBooks();
    checkIds();
    checkMasterList();
    checkCursors();
    checkBytes();
    report_.counts = {{"cells", state_.listedCells().size()},
                      {"dimensions", dimensions},
                      {"links", links},
                      {"spans", spans},
                      {"scrolls", space_.scrolls().size()},
                      {"timestamps", space_.finishedSaves()}};
  }

 private:
  template <typename... Args>
  void note(fmt::format_string<Args...> oddity, Args&&... args) {
    report_.oddities.push_back(printable(fmt::format(oddity, std::forward<Args>(args)...)));
  }

  // Returns their number.
  std::uint64_t checkLinks(Dim dim) {
    const std::span<const Place> oneSided = space_.oneSidedOn(dim);
    std::uint64_t links = std::ranges::count(oneSided, negative(dim), &Place::slot);
    space_.table(positive(dim)).forEach([&](Cell, Cell) { ++links; });
    if (!oneSided.empty()) {
      const Place first = oneSided.front();
      note("one-sided links on {}: {}, such as cells/{}/{}", space_.dimensions[dim].name, oneSided.size(),
           state_.nameOf(first.cell), space_.dimensions.sideName(first.slot));
    }
    return links;
  }

  // Returns their number.
  std::uint64_t checkSpans() {
    std::uint64_t spans = 0;
    std::vector<Cell> elsewhere;
    std::vector<Cell> outside;
    for (const Cell cell : space_.spanCells) {
      const auto span = space_.spanOf(space_.get(contentSlot, cell));
      if (!span) continue;
      ++spans;
      const auto scroll = space_.findScroll(span->scroll);
      if (!scroll) {
        elsewhere.push_back(cell);
      } else if (span->last >= space_.scrolls()[*scroll].scroll.length() || span->last < span->first - 1) {
        outside.push_back(cell);
      }
    }
    noteCells("spans of scrolls that are not in the space's folder, and so show no text", elsewhere);
    noteCells("spans that do not lie within their scroll", outside);
    return spans;
  }

  void noteCells(std::string_view what, const std::vector<Cell>& cells) {
    if (cells.empty()) return;
    note("{}: {}, such as cells/{}", what, cells.size(), state_.nameOf(std::ranges::min(cells)));
  }

  void checkBooks() {
    if (space_.finishedSaves() != space_.saves.size()) {
      const Save& save = space_.saves.back();
      note(
          "a save was abandoned: dimensions have runs up to timestamp {}, later than the last in CONTENT; "
          "they are applied",
          save.stamp);
    }
    if (space_.storedNextFree == noCell) {
      note("CONTENT has no {}", nextFreeKey);
    } else if (space_.storedNextFree < space_.nextFree) {
      note("{} is {}, but cell {} is in use", nextFreeKey, space_.storedNextFree, space_.nextFree - 1);
    }
  }

  void checkIds() {
    std::vector<Cell> unreadable;
    for (Cell cell = firstForeign; cell - firstForeign < space_.names.foreignCount(); ++cell) {
      const std::string id = space_.names.id(cell);
      if (!isNumeric(id) && id.find_first_of(":@") == std::string::npos) unreadable.push_back(cell);
    }
    noteCells("ids that GZigZag does not take for cells", unreadable);
  }

  // Only regular files are read, so a dimension whose file is a symlink would otherwise just seem empty.
  void checkMasterList() {
    if (model_.cameWithMasterRing)
      note("{}, as it is here; remove cells/1/d.masterdim- to mend that", masterRingFault);
    Cell cell = homeCell;
    while ((cell = state_.mutual(positive(masterDim), cell)) != noCell && cell != homeCell) {
      const std::string name = state_.textOf(cell);
      if (name.size() > limits::nameLength || !whyNoDimension(name).empty()) continue;
      const auto dim = space_.dimensions.findFile(name);
      if ((!dim || !space_.dimensions[*dim].hasFile) && model_.inputs->locate(name)) {
        note("d.masterdim names {}, which is not read: it is no regular file with a dimension's header",
             name);
      }
    }
  }

  // A window is the cargo of its cursor.
  void checkCursors() {
    std::vector<Cell> stranded = state_.cellsWith(negative(cursorCargoDim));
    std::erase_if(stranded, [&](Cell cell) { return state_.accursedBy(cell) != noCell; });
    noteCells("cells whose cursor points at no cell, which in a GZigZag window shows only an error",
              stranded);
  }

  void checkBytes() {
    report_.identical = comesOutTheSame(*space_.contentFile(), StreamKind::content);
    for (const auto& [name, dim] : space_.dimensions.byName()) {
      const BlobPtr& file = space_.dimensions[dim].source;
      report_.identical = report_.identical && (!file || comesOutTheSame(*file, StreamKind::dimension));
    }
    for (const NamedScroll& named : space_.scrolls()) {
      if (named.scroll.rewritten() == named.scroll.file().read(0, inMemory(named.scroll.file().size())))
        continue;
      note("the scroll {} holds bytes that are not whole characters", named.name);
      report_.identical = false;
    }
  }

  Model& model_;
  Space& space_;
  const State& state_;
  Report& report_;
};

}  // namespace

void checkSpace(Model& model, Report& report) { Checker(model, report).check(); }

}  // namespace relicfs::zigzag
