#include "reader.h"

#include <algorithm>
#include <limits>

#include "encoding.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::zigzag {
namespace {

constexpr std::uint64_t longestStream = std::uint64_t{1} << 31;
constexpr std::size_t mostRuns = 2'000'000;

std::optional<Time> parseSaveTime(std::string_view text) {
  constexpr auto latest = std::chrono::duration_cast<std::chrono::milliseconds>(Duration::max()).count();
  const auto milliseconds = parseDigits<std::uint64_t>(text);
  if (!milliseconds || *milliseconds > latest) return std::nullopt;
  return Time(std::chrono::milliseconds(*milliseconds));
}

std::uint64_t checkedSize(std::string_view name, const Blob& stream) {
  if (stream.size() <= longestStream) return stream.size();
  throw Damaged("{} has {} bytes, but the limit is {}", printable(name), stream.size(), longestStream);
}

// Runs `read`, and puts a name before the cause if it fails.
template <typename Read>
void prefixingErrors(std::string_view name, Read read) {
  refusingAt<Damaged>(printable(name), read);
}

class SpaceReader {
 public:
  SpaceReader(Inputs& inputs, std::optional<std::int64_t> at) : inputs_(inputs), at_(at) {}

  Reading read() && {
    const BlobPtr content = openContent();
    std::uint64_t longest = checkedSize(contentFileName, *content);
    std::vector<std::pair<std::string, BlobPtr>> streams;
    const std::vector<std::string> files = inputs_.list();
    for (const std::string& name : files) {
      if (const BlobPtr stream = isDimensionFile(name) ? inputs_.open(name) : nullptr) {
        streams.emplace_back(name, stream);
        longest = std::max(longest, checkedSize(name, *stream));
      }
    }
    space_ = Space(content, longest);
    prefixingErrors(contentFileName, [&] { readContent(content); });
    for (const auto& stream : streams) {
      prefixingErrors(stream.first, [&] { readDimension(stream.first, stream.second); });
    }
    for (const std::string& name : files) {
      if (const BlobPtr scroll = name.starts_with(scrollPrefix) ? inputs_.open(name) : nullptr) {
        prefixingErrors(name, [&] { space_.addScroll(name.substr(scrollPrefix.size()), scroll); });
      }
    }
    for (Save& save : space_.saves)
      space_.nextFree = save.nextFree = std::max(space_.nextFree, save.nextFree);
    std::ranges::sort(space_.oneSided);
    return std::move(reading_);
  }

 private:
  BlobPtr openContent() {
    BlobPtr content = inputs_.open(std::string(contentFileName));
    if (!content) throw Damaged("it has no file called {}, so it is not a space", contentFileName);
    if (content->size() < streamHeaderSize) {
      throw Damaged("{} ends at byte {}, inside its header (the file is cut short)", contentFileName,
                    content->size());
    }

    return content;
  }

  bool isDimensionFile(const std::string& name) {
    if (name == contentFileName || name.starts_with(scrollPrefix)) return false;
    const BlobPtr file = glance(name);
    if (!file) return false;
    const std::string header = file->read(0, streamHeaderSize);
    // Nothing but its name shows that a file of less than four bytes was a stream.
    if (!header.starts_with(streamMagic)) return name.starts_with("d.") && streamMagic.starts_with(header);
    const std::string_view fault =
        header == streamHeader(StreamKind::content) ? "it holds texts, not links" : whyNoDimension(name);
    if (!fault.empty())
      reading_.oddities.push_back(fmt::format("{} is left out: {}", printable(name), fault));
    return fault.empty();
  }

  // A file that cannot be read stops the space from opening only if it is called like a dimension.
  BlobPtr glance(const std::string& name) {
    try {
      return inputs_.glance(name);
    } catch (const std::system_error& error) {
      if (name.starts_with("d.")) throw;
      reading_.oddities.push_back(fmt::format("{} is left out: {}", printable(name), error.code().message()));
      return nullptr;
    }
  }

  // Gives `read` each run that counts. A run that follows a later one gets that one's timestamp, since the
  // state at an earlier time does not reach it.
  template <typename Read>
  void forEachRun(std::string_view name, StreamReader& stream, Read read) {
    std::int32_t latest = std::numeric_limits<std::int32_t>::min();
    bool isOrdered = true;
    while (auto run = stream.nextRun()) {
      if (at_ && run->stamp > *at_) {
        reading_.stoppedEarly = true;
        break;
      }
      if (++runs_ > mostRuns) throw Damaged("the limit on runs in a space is {}", mostRuns);
      isOrdered = isOrdered && run->stamp >= latest;
      run->stamp = latest = std::max(latest, run->stamp);
      read(*run);
    }
    if (!isOrdered) reading_.oddities.push_back(printable(name) + " has timestamps out of order");
    if (!stream.tear().empty()) reading_.tears.push_back(printable(name) + ": " + stream.tear());
  }

  void readContent(const BlobPtr& file) {
    StreamReader stream(*file, StreamKind::content);
    CellMap& contents = space_.table(contentSlot);
    forEachRun(contentFileName, stream, [&](const Run& run) {
      if (space_.saves.empty() || space_.saves.back().stamp != run.stamp) space_.saves.push_back({run.stamp});
      beginRun(static_cast<Version>(space_.saves.size() - 1), {std::nullopt, {file, run.offset, run.length}});
      save_->contentEnd = static_cast<Content>(run.offset + run.length);
      stream.forEachRecord(run, [&](const Record& record, std::uint64_t offset) {
        checkString(record.value, offset);
        if (isBookkeeping(record.cell)) return keepBooks(record, offset);
        const Cell cell = meet(record.cell, offset);
        contents.set(cell, static_cast<Content>(offset));
        if (record.tag != Tag::span) return;
        if (!parseSpan(showStored(record.value))) {
          throw Damaged("the record at byte {} holds {}, which is not a span", offset, excerpt(record.value));
        }
        space_.spanCells.insert(cell);
      });
    });
  }

  void keepBooks(const Record& record, std::uint64_t offset) {
    if (record.cell == saveTimeKey) save_->time = parseSaveTime(record.value);
    if (record.cell != nextFreeKey) return;
    if (!isNumeric(record.value)) {
      throw Damaged("{} at byte {} is {}, which is not a number", nextFreeKey, offset, excerpt(record.value));
    }
    prefixingErrors(nextFreeKey, [&] { space_.storedNextFree = numberIn(record.value, greatestId + 1); });
    save_->nextFree = std::max(save_->nextFree, space_.storedNextFree);
  }

  void readDimension(const std::string& name, const BlobPtr& file) {
    const Dim dim = space_.dimensions.ofFile(name);
    Dimension& dimension = space_.dimensions[dim];
    dimension.source = file;
    dimension.hasFile = dimension.isListed = true;
    CellMap& next = space_.table(positive(dim)) = CellMap(file->size());
    CellMap& previous = space_.table(negative(dim)) = CellMap(file->size());
    StreamReader stream(*file, StreamKind::dimension);
    forEachRun(name, stream, [&](const Run& run) {
      beginRun(versionFor(run.stamp), {dim, {file, run.offset, run.length}});
      if (!dimension.firstUse && run.length != 0) dimension.firstUse = version_;
      stream.forEachRecord(run, [&](const Record& record, std::uint64_t offset) {
        const Cell cell = meet(record.cell, offset);
        if (record.tag != Tag::connect)
          return (record.tag == Tag::cutPositive ? next : previous).set(cell, 0);
        const Cell neighbour = meet(record.value, offset);
        next.set(cell, neighbour);
        previous.set(neighbour, cell);
      });
    });
    findOneSided(positive(dim));
    findOneSided(negative(dim));
  }

  void findOneSided(Slot side) {
    const CellMap& back = space_.table(facing(side));
    space_.table(side).forEach([&](Cell cell, Cell neighbour) {
      if (back.get(neighbour) != cell) space_.oneSided.push_back({side, cell});
    });
  }

  // The first save that includes a dimension's run.
  Version versionFor(std::int32_t stamp) {
    std::vector<Save>& saves = space_.saves;
    if (saves.empty() || (saves.back().stamp < stamp && saves.back().isFinished)) {
      saves.push_back({.stamp = stamp, .isFinished = false});
    }
    saves.back().stamp = std::max(saves.back().stamp, stamp);
    return static_cast<Version>(std::ranges::lower_bound(saves, stamp, {}, &Save::stamp) - saves.begin());
  }

  void beginRun(Version version, SavedRun run) {
    version_ = version;
    save_ = &space_.saves[version];
    if (run.records.length != 0) save_->runs.push_back(std::move(run));
  }

  // The cell of an id in the present run, which is noted as having changed it.
  Cell meet(std::string_view id, std::uint64_t offset) {
    Cell cell = plainCell(id);
    if (cell == noCell) cell = meetForeign(id, offset);
    if (cell >= save_->nextFree && cell < firstForeign) save_->nextFree = cell + 1;
    if (space_.lastSaves.get(cell) <= version_) space_.lastSaves.set(cell, version_ + 1);
    return cell;
  }

  Cell meetForeign(std::string_view id, std::uint64_t offset) {
    checkString(id, offset);
    if (isNumeric(id)) save_->nextFree = std::max(save_->nextFree, numberIn(id) + 1);
    return space_.names.foreignCell(id);
  }

  static void checkString(std::string_view stored, std::uint64_t offset) {
    if (!isWellFormed(stored)) throw Damaged("the record at byte {} is not in Java's form of UTF-8", offset);
  }

  Inputs& inputs_;
  std::optional<std::int64_t> at_;
  Reading reading_;
  Space& space_ = reading_.space;
  std::size_t runs_ = 0;
  // The save of the run that is being read.
  Version version_ = 0;
  Save* save_ = nullptr;
};

}  // namespace

Reading readSpace(Inputs& inputs, std::optional<std::int64_t> at) { return SpaceReader(inputs, at).read(); }

}  // namespace relicfs::zigzag
