#include "loader.h"

#include <algorithm>
#include <boost/filesystem/path.hpp>

#include "../bounds.h"
#include "many_files.h"
#include "neighbours.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/names/names.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::xpat {
namespace {

class Loader {
 public:
  Loader(Database& database, Inputs& inputs, const OpenOptions& options)
      : database_(database), inputs_(inputs), options_(options), locator_(inputs, options) {}

  void run() {
    database_.path = inputs_.path();
    const BlobPtr source = inputs_.source();
    const bool isBare = matchHeader(source->read(0, headerSize)) != Match::none ||
                        (!looksLikeDictionary(*source) && !inputs_.path().ends_with(".dd") &&
                         source->read(0, headerSize).find('\0') != std::string::npos);
    if (isBare) {
      loadBareFile(source);
    } else {
      loadDictionary(source);
    }
    loadText();
    if (database_.text) lockText();
    describe();
  }

 private:
  void loadBareFile(const BlobPtr& source) {
    RegionFile file{.original = source, .layout = readHeader(*source), .saved = piecesOf(source)};
    named_ = namedByNeighbours(inputs_, locator_, options_.amongOthers);
    file.lock = lockForSharing(inputs_.path());
    const std::uint64_t count = (source->size() - headerSize) / file.layout.spanSize();
    database_.files.push_back(std::move(file));
    const std::string name = stemOf(inputs_.path());
    readSet(database_.addSet({.entry = {.name = name}, .folderName = KeyNamer().stem(name)}), 0, count);
  }

  void loadDictionary(const BlobPtr& source) {
    const Dictionary& dictionary = database_.dictionary.emplace(source);
    named_ = namedByNeighbours(inputs_, locator_, options_.amongOthers);
    KeyNamer namer;
    for (const Entry& entry : dictionary.entries()) {
      Set set{.entry = entry, .folderName = namer.stem(entry.name)};
      if (!entry.description.empty()) set.description = entry.description;
      const SetIndex index = database_.addSet(std::move(set));
      const auto file = dictionary.holdsPairs(index) ? openRegionFile(entry.file) : std::nullopt;
      if (!file) continue;
      database_.files[*file].shared |= dictionary.has(index, "File/Offset");
      readSet(index, *file, entry.count / 2);
    }
    for (RegionFile& file : database_.files) orderRuns(file);
    database_.spareFileName = spareFileName();
  }

  std::optional<std::size_t> openRegionFile(const std::string& recorded) {
    const auto found = locator_.find(recorded);
    if (const auto known = found ? filesByPath_.find(found->path) : filesByPath_.end();
        known != filesByPath_.end())
      return known->second;
    const BlobPtr blob = found ? inputs_.open(found->path) : nullptr;
    if (!blob) {
      if (missing_.insert(recorded).second)
        database_.oddities.push_back(fmt::format("the region file {} is missing", printable(recorded)));
      return std::nullopt;
    }
    RegionFile file{.recorded = recorded,
                    .path = found->path,
                    .original = blob,
                    .lock = lockFor(*found),
                    .saved = piecesOf(blob)};
    try {
      file.layout = readNamedHeader(*blob);
    } catch (const Damaged& damage) {
      throw Damaged("in its region file {}, {}", found->path, damage.what());
    }
    noteIfMoved(recorded, *found);
    database_.files.push_back(std::move(file));
    return filesByPath_[found->path] = database_.files.size() - 1;
  }

  void readSet(SetIndex index, std::size_t fileIndex, std::uint64_t count) {
    Set& set = database_.sets[index];
    RegionFile& file = database_.files[fileIndex];
    const std::uint64_t body = file.original->size() - headerSize;
    const std::uint64_t length = count * file.layout.spanSize();
    if (set.entry.offset > body || length > body - set.entry.offset) {
      throw Damaged(
          "the set {} declares {} pointers from Offset {}, but {} has {} bytes of them (the file is cut "
          "short)",
          excerpt(set.entry.name), set.entry.count, set.entry.offset, file.path, body);
    }
    regions_ += count;
    if (regions_ > bounds::regions)
      throw Damaged("it has at least {} regions; the limit is {}", regions_, bounds::regions);
    std::vector<Span> spans = readSpans(*file.original, file.layout, set.entry.offset, inMemory(count));
    if (const std::size_t depth = nestingOf(spans); depth > bounds::nesting)
      throw Damaged("the regions of the set {} nest {} deep; the limit is {}", excerpt(set.entry.name), depth,
                    bounds::nesting);
    set.file = fileIndex;
    set.members = database_.makeMembers(std::move(spans));
    file.runs.push_back({set.entry.offset, length, index});
  }

  static void orderRuns(RegionFile& file) {
    std::ranges::stable_sort(file.runs, {},
                             [](const RegionFile::Run& run) { return std::pair(run.offset, run.length); });
    std::uint64_t reached = 0;
    for (const RegionFile::Run& run : file.runs) {
      file.overlaps = file.overlaps || (run.offset < reached && run.length != 0);
      reached = std::max(reached, run.offset + run.length);
    }
    if (file.overlaps) file.lock = fmt::format("two sets share pointers in {}", file.path);
  }

  // A name that no file has, and that a dead path of the dictionary would not lead to.
  std::string spareFileName() {
    std::string stem = stemOf(inputs_.path());
    if (!literalFault(stem + '.').empty()) stem = "regions";
    for (std::size_t number = 1;; ++number) {
      std::string name = number == 1 ? stem + ".rgn" : fmt::format("{}-{}.rgn", stem, number);
      const auto isMeant = [&](const Set& set) { return ('/' + set.entry.file).ends_with('/' + name); };
      if (!inputs_.locate(name) && std::ranges::none_of(database_.sets, isMeant)) return name;
    }
  }

  // Such a file cannot be text, since a save would change it under the pointers.
  bool isIndexFile(const std::string& path) const {
    return path == inputs_.path() || filesByPath_.contains(path);
  }

  void loadText() {
    if (!options_.text.empty()) {
      const auto path = inputs_.locate(options_.text);
      if (path && isIndexFile(*path))
        throw Error(EINVAL, "text= names {}, which is the dictionary or a region file", options_.text);
      if (!path || !openText({*path, {}}))
        throw Error(ENOENT, "there is no file {}, given as text=", options_.text);
      if (database_.dictionary && database_.dictionary->textFiles().size() != 1)
        database_.textLock = "it stands for a text of many files";
    } else if (!database_.dictionary) {
      notes_.emplace_back("it has no text; -o text=FILE names one");
    } else if (const auto many = database_.dictionary->manyFiles()) {
      const auto isText = [&](const std::string& path) { return !isIndexFile(path); };
      joinText(readManyFiles(*many, inputs_, locator_, isText, notes_, database_.oddities));
    } else {
      loadPlainFiles(database_.dictionary->textFiles());
    }
  }

  void loadPlainFiles(const std::vector<RecordedFile>& files) {
    if (files.empty()) database_.oddities.emplace_back("the dictionary names no text");
    if (files.size() > 1) {
      database_.oddities.push_back(fmt::format("XPAT reads only the first of the {} files of the text, {}",
                                               files.size(), printable(files.front().path)));
    }
    std::vector<Piece> pieces;
    for (const RecordedFile& file : files) {
      const auto found = locator_.find(file.path);
      const BlobPtr blob = found ? inputs_.open(found->path) : nullptr;
      if (!blob)
        return database_.oddities.push_back(fmt::format("the text {} is missing", printable(file.path)));
      if (isIndexFile(found->path)) {
        return database_.oddities.push_back(fmt::format(
            "the text {} is not used, as it is the dictionary or a region file", printable(file.path)));
      }
      noteIfMoved(file.path, *found);
      if (files.size() == 1) {
        openText(*found);
        if (file.offset != 0)
          database_.textLock = "the dictionary gives it an Offset, whose meaning is unknown";
        return;
      }
      notes_.push_back(fmt::format("using {} as a part of the text", found->path));
      pieces.push_back(piecesOf(blob).front());
    }
    joinText(pieces);
  }

  bool openText(const Found& found) {
    const BlobPtr blob = inputs_.open(found.path);
    if (!blob) return false;
    database_.text.emplace(piecesOf(blob));
    database_.originalText = blob;
    database_.textPath = found.path;
    database_.textLock = lockFor(found);
    notes_.push_back(fmt::format("using the text {}", found.path));
    return true;
  }

  void joinText(const std::vector<Piece>& pieces) {
    if (pieces.empty()) return;
    database_.text.emplace(pieces);
    database_.textLock = "it is made of many files";
  }

  void lockText() {
    if (database_.textLock.empty() && database_.text->size() > bounds::textSize)
      database_.textLock = fmt::format("it has more than the {} bytes that pointers reach", bounds::textSize);
    for (SetIndex set = 0; set < database_.sets.size() && database_.textLock.empty(); ++set) {
      if (const std::string_view lock = database_.lockOf(set); !lock.empty())
        database_.textLock =
            fmt::format("the set {} could not follow an edit: {}", database_.sets[set].folderName, lock);
    }
  }

  std::string lockFor(const Found& found) {
    if (!found.lock.empty()) return found.lock;
    if (!inputs_.canWrite(found.path)) return fmt::format("{} may not be written", found.path);
    return lockForSharing(found.path);
  }

  std::string lockForSharing(const std::string& path) {
    const auto other = named_.find(path);
    if (other == named_.end()) return {};
    if (options_.amongOthers) return fmt::format("the dictionary {} names {} too", other->second, path);
    notes_.push_back(fmt::format("the dictionary {} names {} too, and will not follow edits made here",
                                 other->second, path));
    return {};
  }

  void noteIfMoved(const std::string& recorded, const Found& found) {
    if (found.moved)
      database_.oddities.push_back(
          fmt::format("{} is used for the recorded path {}", printable(found.path), printable(recorded)));
  }

  void describe() {
    for (const RegionFile& file : database_.files) {
      if (file.path.empty()) continue;
      database_.remark(fmt::format("using the region file {}{}", file.path,
                                   file.lock.empty() ? "" : ", read-only: " + file.lock));
    }
    for (std::string& note : notes_) database_.remark(std::move(note));
    for (const std::string& oddity : database_.oddities) database_.remark(oddity);
    if (!database_.textLock.empty()) database_.remark("the text is read-only: " + database_.textLock);
  }

  Database& database_;
  Inputs& inputs_;
  const OpenOptions& options_;
  Locator locator_;
  std::map<std::string, std::string> named_;
  std::map<std::string, std::size_t> filesByPath_;
  std::set<std::string> missing_;
  std::vector<std::string> notes_;
  std::uint64_t regions_ = 0;
};

}  // namespace

void load(Database& database, Inputs& inputs, const OpenOptions& options) {
  Loader(database, inputs, options).run();
}

std::string stemOf(const std::string& path) {
  const boost::filesystem::path full(path);
  return (full.stem().empty() ? full.filename() : full.stem()).string();
}

}  // namespace relicfs::xpat
