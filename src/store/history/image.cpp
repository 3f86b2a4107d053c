#include "relicfs/store/history/image.h"

#include <xxhash.h>

#include <algorithm>
#include <system_error>

#include "../pieces.h"
#include "relicfs/store/file_blob.h"
#include "relicfs/store/new_files.h"

namespace relicfs {
namespace {

BlobPtr wholeBlobOf(const ImageFile& file) {
  if (file.content.size() == 1) {
    const Piece& only = file.content.front();
    if (only.offset == 0 && only.length == only.blob->size() && only.blob->modified() == file.modified)
      return only.blob;
  }
  return makeBlob(joinPieces(file.content), file.modified);
}

}  // namespace

Digest digestOf(std::string_view bytes) {
  XXH128_canonical_t canonical;
  XXH128_canonicalFromHash(&canonical, XXH3_128bits(bytes.data(), bytes.size()));
  return std::to_array(canonical.digest);
}

const ImageFile* Image::find(std::string_view path) const {
  const auto found = std::ranges::lower_bound(files, path, std::less(), &ImageFile::path);
  return found != files.end() && found->path == path ? &*found : nullptr;
}

void Image::put(ImageFile file) {
  const auto place = std::ranges::lower_bound(files, file.path, {}, &ImageFile::path);
  if (place != files.end() && place->path == file.path) {
    *place = std::move(file);
  } else {
    files.insert(place, std::move(file));
  }
}

std::uint64_t Image::size() const {
  std::uint64_t total = 0;
  for (const ImageFile& file : files) total += lengthOf(file.content);
  return total;
}

Time Image::modified() const {
  Time latest = Time::min();
  for (const ImageFile& file : files) latest = std::max(latest, file.modified);
  return latest;
}

void Image::hold() {
  for (ImageFile& file : files) file.content = piecesOf(makeBlob(joinPieces(file.content), file.modified));
}

Digest Image::digest() const {
  std::string parts;
  for (const ImageFile& file : files) {
    if (file.path != source) parts += relativePath(parentPath(source), file.path);
    const Digest own = digestOf(wholeBlobOf(file)->bytes());
    (parts += '\0').append(own.begin(), own.end());
  }
  return digestOf(parts);
}

SavePlan Image::plan() const {
  SavePlan plan;
  for (const ImageFile& file : files) {
    if (file.path == source) continue;
    plan.push_back(
        {.path = file.path, .content = file.content, .modified = file.modified, .mode = file.mode});
  }
  if (const ImageFile* own = find(source)) plan.push_back({.content = own->content, .mode = own->mode});
  return plan;
}

BlobPtr ImageInputs::source() {
  if (BlobPtr blob = open("")) return blob;
  throw std::system_error(ENOENT, std::generic_category());
}

BlobPtr ImageInputs::open(const std::string& path) {
  const ImageFile* file = image_.find(path.empty() ? image_.source : locate(path).value_or(""));
  if (file == nullptr) return nullptr;
  BlobPtr& blob = opened_[file->path];
  return blob ? blob : blob = wholeBlobOf(*file);
}

BlobPtr ImageInputs::glance(const std::string& path) {
  const auto found = path.empty() ? image_.source : locate(path);
  if (!found) return nullptr;
  const ImageFile* file = image_.find(*found);
  return file != nullptr ? wholeBlobOf(*file) : openBlob(disk_, *found);
}

std::vector<std::string> ImageInputs::list() {
  const std::string folder = parentPath(image_.source);
  std::vector<std::string> names;
  for (const ImageFile& file : image_.files) {
    if (parentPath(file.path) == folder) names.push_back(baseName(file.path));
  }
  for (FolderEntry& entry : willBeEdited_ ? disk_.list(folder) : std::vector<FolderEntry>()) {
    if (S_ISREG(entry.type) && !isSaveFileName(entry.name) &&
        image_.find(joinPath(folder, entry.name)) == nullptr)
      names.push_back(std::move(entry.name));
  }
  std::ranges::sort(names);
  return names;
}

std::optional<std::string> ImageInputs::locate(const std::string& path) {
  if (path.find('\0') != std::string::npos) return std::nullopt;
  std::string done = path.starts_with('/') ? "/" : parentPath(image_.source);
  const auto step = [&](const std::string& name) -> std::optional<std::string> {
    std::string next = name == "/" ? name : name == ".." ? parentPath(done) : joinPath(done, name);
    // The image's files, and the folders that held them, may be gone from the disk.
    if (std::ranges::none_of(image_.files,
                             [&](const ImageFile& file) { return isWithin(file.path, next); })) {
      const auto found = disk_.info(next);
      if (!found) return std::nullopt;
      if (found->isLink()) return disk_.readLink(next);
    }
    done = std::move(next);
    return "";
  };
  try {
    return followPath(path, step) ? std::optional(done) : std::nullopt;
  } catch (const std::system_error& error) {
    if (error.code() != std::errc::permission_denied) throw;
    return std::nullopt;
  }
}

bool ImageInputs::canWrite(const std::string& path) {
  const auto found = path.empty() ? image_.source : locate(path);
  return found && (!disk_.info(*found) || disk_.mayWrite(*found)) && disk_.mayWrite(parentPath(*found));
}

std::string ImageInputs::whyNoNewFile(const std::string& name, const std::vector<std::string>& others) {
  const std::string taken = Inputs::whyNoNewFile(name, others);
  return taken.empty() ? whyNameFails(disk_, parentPath(image_.source), name, others) : taken;
}

Image ImageInputs::opened() const {
  Image part = image_;
  std::erase_if(part.files, [this](const ImageFile& file) { return !opened_.contains(file.path); });
  return part;
}

}  // namespace relicfs
