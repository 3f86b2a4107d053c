#include "unpacked.h"

#include <algorithm>

#include "bounds.h"
#include "edits/set_edit.h"
#include "ranges.h"
#include "relicfs/tree/labels/top_links.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/names/names.h"
#include "relicfs/tree/names/paths.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::xpat {
namespace {

constexpr std::string_view packAdvice =
    "edit regions in a mount, or remove all of this set's .txt files to pack by `text` and `ranges` alone";

NodePtr requireKind(const Folder& folder, const std::string& name, Kind kind, const std::string& path) {
  NodePtr node = folder.find(name);
  if (!node || node->kind() != kind)
    throw Refused("{}: it must be a {}", path, kind == Kind::folder ? "folder" : "regular file");
  return node;
}

// `structure/` is derived, so a file in it would be lost.
void requireOnlyLinks(const Folder& folder, const std::string& path, std::size_t depth) {
  if (depth > limits::depth) throw Refused("{}: it is nested more than {} levels deep", path, limits::depth);
  for (const std::string& name : namesIn(folder)) {
    const NodePtr node = folder.find(name);
    if (!node || node->kind() == Kind::value)
      throw Refused("{}: structure/ holds only links; a region's text is in regions/", joinPath(path, name));
    if (const Folder* inner = node->asFolder()) requireOnlyLinks(*inner, joinPath(path, name), depth + 1);
  }
}

// A folder's name, less the number that tells a repeated name from the first.
std::pair<std::string_view, std::size_t> splitRepeat(std::string_view name) {
  const NumberedStem split = splitUse(name);
  return {split.overlong ? name : split.plain, split.overlong ? 1 : split.use};
}

bool startsWithOneField(std::string_view bytes) {
  const std::string text = parseText(bytes);
  const std::string_view rows = trim(text);
  return !rows.empty() &&
         trim(rows.substr(0, rows.find('\n'))).find_first_of(" \t") == std::string_view::npos;
}

class TreeReader {
 public:
  Unpacked run(Folder& tree) {
    for (const std::string& name : namesIn(tree)) {
      if (name == "text") {
        result_.text = requireKind(tree, name, Kind::value, name)->asValue()->read();
      } else if (name == "regions") {
        readSets(*requireKind(tree, name, Kind::folder, name)->asFolder());
      } else if (name == "structure") {
        requireOnlyLinks(*requireKind(tree, name, Kind::folder, name)->asFolder(), name, 1);
      } else if (name != controlFolderName && !isTopLink(tree, name)) {
        throw Refused("{}: it has no place here; this folder takes `text`, `regions` and `structure`", name);
      }
    }
    if (result_.text && result_.text->size() > bounds::textSize)
      throw Refused("text: it is past the limit of {} bytes", bounds::textSize);
    checkRegionFiles();
    return std::move(result_);
  }

 private:
  // The regions' files of one set, in order.
  struct RegionFiles {
    NodePtr folder;
    std::vector<std::string> names;
  };

  void readSets(const Folder& sets) {
    std::vector<std::string> names = namesIn(sets);
    if (names.size() > bounds::sets) throw Refused("regions: the limit is {} sets", bounds::sets);
    std::ranges::sort(names, {}, splitRepeat);
    for (const std::string& name : names) {
      UnpackedSet set{.path = joinPath("regions", name)};
      set.name = refusingAt(set.path, [&] { return setNameOf(splitRepeat(name).first); });
      files_.push_back({requireKind(sets, name, Kind::folder, set.path), {}});
      readSet(set, files_.back());
      result_.sets.push_back(std::move(set));
    }
  }

  void readSet(UnpackedSet& set, RegionFiles& files) {
    const Folder& folder = *files.folder->asFolder();
    for (const std::string& name : namesByPosition(folder)) {
      const std::string path = joinPath(set.path, name);
      const NodePtr file = requireKind(folder, name, Kind::value, path);
      if (name == "description") {
        set.description = refusingAt(path, [&] { return readDescription(file->asValue()->read()); });
      } else if (name == "ranges") {
        refusingAt(path, [&] { readRanges(set, file->asValue()->read()); });
      } else if (isRegionName(name)) {
        files.names.push_back(name);
      } else {
        throw Refused(
            "{}: it has no place here; a set takes `description`, `ranges` and files such as 001.txt", path);
      }
    }
  }

  // A carriage return stays unless the file's own line end has one.
  static std::string readDescription(const std::string& bytes) {
    return storeDescription(parseValue(bytes, bytes.ends_with("\r\n") ? "" : "\r"), "");
  }

  void readRanges(UnpackedSet& set, const std::string& bytes) {
    set.matches = startsWithOneField(bytes);
    set.spans = parseRanges(bytes, {.matches = set.matches,
                                    .excuses = [](Span /*span*/) { return true; },
                                    .most = bounds::regions - regions_});
    regions_ += set.spans->size();
  }

  void checkRegionFiles() {
    for (std::size_t i = 0; i < files_.size(); ++i) {
      const UnpackedSet& set = result_.sets[i];
      const std::vector<std::string>& names = files_[i].names;
      const std::size_t regions = set.spans && !set.matches ? set.spans->size() : 0;
      if (names.empty()) continue;
      if (!result_.text)
        throw Refused("{}: a region's text needs the file `text`", joinPath(set.path, names.front()));
      if (names.size() > regions)
        throw Refused("{}: `ranges` has no line for it; {}", joinPath(set.path, names[regions]), packAdvice);
      if (names.size() < regions)
        throw Refused("{}/ranges: it has {} regions, but {} have a file; {}", set.path, regions, names.size(),
                      packAdvice);
    }
    if (result_.text) chooseEncoding();
  }

  // A text in ISO 8859-1 is unpacked as UTF-8, and only its regions tell which of the two the ranges count.
  void chooseEncoding() {
    Disagreement best = compareWith(*result_.text);
    if (best.path.empty()) return;
    if (std::optional<std::string> latin1 = asLatin1(*result_.text)) {
      const Disagreement other = compareWith(*latin1);
      if (other.path.empty()) return result_.text.swap(latin1);
      if (other.count < best.count) best = other;
    }
    throw Refused("{}: it differs from what `text` and `ranges` say; {}", best.path, packAdvice);
  }

  static std::optional<std::string> asLatin1(const std::string& text) {
    if (isAscii(text) || !fitsLatin1(text)) return std::nullopt;
    std::string bytes = toLatin1(text);
    return isUtf8(bytes) ? std::nullopt : std::optional(std::move(bytes));
  }

  // How many regions' files differ from their part of a text, and the first that does.
  struct Disagreement {
    std::size_t count = 0;
    std::string path;
  };

  Disagreement compareWith(const std::string& stored) const {
    Disagreement found;
    const Text text({makePiece(stored)});
    for (std::size_t i = 0; i < files_.size(); ++i) {
      const UnpackedSet& set = result_.sets[i];
      for (std::size_t k = 0; k < files_[i].names.size(); ++k) {
        const std::string path = joinPath(set.path, files_[i].names[k]);
        const std::string bytes =
            requireKind(*files_[i].folder->asFolder(), files_[i].names[k], Kind::value, path)
                ->asValue()
                ->read();
        const std::string shown = text.showRegion((*set.spans)[k]);
        if (bytes == shown || refusingAt(path, [&] { return showValue(parseValue(bytes, shown)); }) == shown)
          continue;
        if (found.count++ == 0) found.path = path;
      }
    }
    return found;
  }

  Unpacked result_;
  std::vector<RegionFiles> files_;
  std::size_t regions_ = 0;
};

}  // namespace

Unpacked readUnpacked(Folder& tree) { return TreeReader().run(tree); }

}  // namespace relicfs::xpat
