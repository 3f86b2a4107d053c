#include "many_files.h"

#include <system_error>

#include "../bounds.h"
#include "relicfs/tree/model/error.h"

namespace relicfs::xpat {
namespace {

// What XPAT generates after each file's content.
constexpr std::uint64_t trailerLength = 18;

// A blob that is only ever read in parts, and never goes into a save.
class PartialBlob : public Blob {
 public:
  Time modified() const final { return {}; }
  std::string_view bytes() const final { throw std::logic_error("a text of many files is read in parts"); }
};

class Blanks final : public PartialBlob {
 public:
  std::uint64_t size() const override { return bounds::textSize; }
  std::string read(std::uint64_t /*offset*/, std::size_t length) const override {
    std::string blanks(length, ' ');
    return blanks;
  }
};

// There may be more files than descriptors, so only the one that was read last is open.
struct OpenFile {
  Inputs& inputs;
  std::string path;
  BlobPtr blob;
};

class MappedFile final : public PartialBlob {
 public:
  MappedFile(std::shared_ptr<OpenFile> open, std::string path, std::uint64_t size)
      : open_(std::move(open)), path_(std::move(path)), size_(size) {}

  std::uint64_t size() const override { return size_; }

  std::string read(std::uint64_t offset, std::size_t length) const override {
    if (open_->path != path_) {
      open_->blob = open_->inputs.glance(path_);
      open_->path = path_;
    }
    if (!open_->blob || open_->blob->size() != size_)
      throw std::system_error(EIO, std::generic_category(), "another program has changed " + path_);
    return open_->blob->read(offset, length);
  }

 private:
  std::shared_ptr<OpenFile> open_;
  std::string path_;
  std::uint64_t size_;
};

std::optional<Found> findMapped(const ManyFiles& many, Locator& locator, const std::string& recorded) {
  constexpr std::size_t mostFolders = 16;
  std::optional<Found> found = locator.find(recorded);
  for (std::size_t i = 0;
       !found && !recorded.starts_with('/') && i < std::min(many.folders.size(), mostFolders); ++i)
    found = locator.find(many.folders[i] + '/' + recorded);
  return found;
}

// Throws Damaged. `unread` counts the files that are missing or do not fit their place.
std::vector<Piece> followMap(const Tagged& map, const ManyFiles& many, Inputs& inputs, Locator& locator,
                             const TextTest& isText, std::size_t& unread) {
  const auto entries = map.anywhere("OTMap");
  if (entries.size() > bounds::textFiles)
    throw Damaged("it lists {} files; the limit is {}", entries.size(), bounds::textFiles);
  const auto open = std::make_shared<OpenFile>(OpenFile{inputs, {}, {}});
  const BlobPtr blanks = std::make_shared<Blanks>();
  std::vector<Piece> pieces;
  std::uint64_t reached = 0;
  for (const Tagged::Element* entry : entries) {
    const auto start = map.number(map.first(entry, "OTStart"));
    const auto last = map.number(map.first(entry, "OTEnd"));
    if (!start || !last || *start < reached || *last < *start || *last >= bounds::textSize)
      throw Damaged("the entry in line {} does not follow the one before it", map.lineOf(*entry));
    const auto found = findMapped(many, locator, map.value(map.first(entry, "OTFile")));
    const BlobPtr file = found && isText(found->path) ? inputs.glance(found->path) : nullptr;
    const std::uint64_t end = *last + 1;
    if (file && file->size() + trailerLength <= end - *start) {
      pieces.push_back({blanks, 0, end - trailerLength - file->size() - reached});
      pieces.push_back({std::make_shared<MappedFile>(open, found->path, file->size()), 0, file->size()});
      reached = end - trailerLength;
    } else {
      ++unread;
    }
    pieces.push_back({blanks, 0, end - reached});
    reached = end;
  }
  if (unread == entries.size()) pieces.clear();
  return pieces;
}

}  // namespace

std::vector<Piece> readManyFiles(const ManyFiles& many, Inputs& inputs, Locator& locator,
                                 const TextTest& isText, std::vector<std::string>& notes,
                                 std::vector<std::string>& oddities) {
  if (many.filtered) {
    oddities.emplace_back("the text is made of many files by filters, which are never run");
    return {};
  }
  const auto found = locator.find(many.map + ".fmp");
  const BlobPtr file = found ? inputs.open(found->path) : nullptr;
  if (!file) {
    oddities.push_back(
        fmt::format("the text is made of many files, and their map {}.fmp is missing", many.map));
    return {};
  }
  try {
    std::size_t unread = 0;
    std::vector<Piece> pieces = followMap(Tagged(file), many, inputs, locator, isText, unread);
    notes.push_back(fmt::format("using the files of the map {} as the text", found->path));
    if (unread != 0)
      oddities.push_back(
          fmt::format("files of the text that are missing or do not fit their place: {}", unread));
    return pieces;
  } catch (const Damaged& damage) {
    oddities.push_back(fmt::format("the file map {} cannot be used: {}", found->path, damage.what()));
    return {};
  }
}

}  // namespace relicfs::xpat
