#include "relicfs/workspace/versions.h"

#include <algorithm>
#include <ranges>

#include "reading.h"
#include "recorder.h"
#include "relicfs/formats/table.h"
#include "relicfs/store/file_blob.h"
#include "relicfs/store/new_files.h"
#include "relicfs/store/source.h"
#include "relicfs/store/state_folder.h"
#include "relicfs/tree/model/error.h"

namespace relicfs {
namespace {

// Adds those files of `named` that are on disk and that `image` lacks.
void addFromDisk(Disk& disk, Image& image, const Image& named) {
  for (const ImageFile& file : named.files) {
    const auto found = image.find(file.path) == nullptr ? disk.info(file.path) : std::nullopt;
    if (const BlobPtr blob = found ? openBlob(disk, file.path) : nullptr)
      image.put({file.path, piecesOf(blob), found->mode, found->modified});
  }
}

}  // namespace

Versions::Versions(Disk& disk, History& history, std::string source, ReadingWishes wishes)
    : disk_(disk), history_(history), source_(std::move(source)), wishes_(std::move(wishes)) {
  wishes_.options.at.reset();
  list(std::nullopt);
}

void Versions::list(const std::optional<Digest>& present) {
  const auto found = disk_.info(source_);
  if (!found || !found->isFolder()) {
    versions_ = history_.versionsOf(source_, present);
    return;
  }
  own_.document = nullptr;
  own_ = openInputs(std::make_unique<Source>(disk_, source_), wishes_);
  versions_.clear();
  for (const Timestamp& stamp : own_.document->timestamps())
    versions_.push_back(
        {.number = stamp.number, .time = stamp.time.value_or(Time()), .origin = Origin::timestamp});
  standing_ = Standing::latest;
}

ReadingWishes Versions::wishesFor(const Version* version) const {
  if (version == nullptr && !versions_.empty()) version = &versions_.back();
  return version != nullptr ? completed(wishes_, version->readAs) : wishes_;
}

Image Versions::presentImage() const {
  Image image{source_};
  if (disk_.info(source_)) {
    Source source(disk_, source_);
    source.source();
    try {
      const ReadingWishes wishes = wishesFor(nullptr);
      openDocument(formatOf(source, wishes), source, wishes.options);
      return source.image(SourceState::saved);
    } catch (const Error&) {
      image = source.image(SourceState::saved);
    }
  }
  if (!versions_.empty()) addFromDisk(disk_, image, history_.filesOf(source_, versions_.back().number));
  return image;
}

void Versions::lookAtDisk() {
  if (areItsOwn()) return;
  standing_ = disk_.info(source_) ? Standing::latest : Standing::gone;
  if (versions_.empty() || standing_ == Standing::gone) return;
  const Image image = presentImage();
  const auto present = image.size() <= History::largestSource ? std::optional(image.digest()) : std::nullopt;
  if (!versions_.back().isSettled) list(present);
  if (versions_.empty() || versions_.back().digest == present) return;
  standing_ = Standing::changed;
  if (image.modified() > versions_.back().time) changedAt_ = image.modified();
}

void Versions::countLines() {
  for (std::size_t index = 0; areItsOwn() && index < versions_.size(); ++index) {
    const auto [added, removed] = own_.format->timestamps->countLines(*own_.document, index);
    versions_[index].lines = {added, removed};
  }
}

void Versions::requireAny() const {
  if (!versions_.empty()) return;
  if (!disk_.info(source_)) throw Error(ENOENT, "there is no such file, and it has no history");
  if (!areItsOwn() && presentImage().size() > History::largestSource)
    throw Error(EFBIG, "it has no history, since it is larger than {} MiB", History::largestSource >> 20);
  throw Error(EINVAL, "it has no history; that begins when relicfs first saves it under this path");
}

const Version* Versions::asOf(const Moment& moment) const {
  for (const Version& version : std::views::reverse(versions_)) {
    const bool isUndated = areItsOwn() && version.time == Time();
    if (!isUndated && version.time <= moment.last) return &version;
  }
  return nullptr;
}

const Version& Versions::named(const VersionName& name) const {
  requireAny();
  const Version& first = versions_.front();
  if (name.moment) {
    if (const Version* version = asOf(*name.moment)) return *version;
    if (first.time == Time()) throw Error(EINVAL, "it has no dated version as early as {}", name.typed);
    throw Error(EINVAL, "it has no version as early as {}; its first, number {}, is of {}", name.typed,
                first.number, showTime(first.time));
  }
  const auto later = std::ranges::upper_bound(versions_, name.number.value(), {}, &Version::number);
  // A space need not use every timestamp.
  if (later != versions_.begin() &&
      (later[-1].number == name.number || (areItsOwn() && later != versions_.end())))
    return later[-1];
  throw Error(EINVAL, "it has no version {}; its versions are {} to {}", name.typed, first.number,
              versions_.back().number);
}

const Version& Versions::previous() const {
  requireAny();
  if (standing_ == Standing::changed || standing_ == Standing::gone) return versions_.back();
  if (versions_.size() < 2) throw Error(EINVAL, "it has no version before its present one");
  return versions_[versions_.size() - 2];
}

OpenVersion Versions::open(const Version& version) const {
  ReadingWishes wishes = wishesFor(&version);
  if (!areItsOwn()) return openImage(disk_, history_.imageOf(source_, version.number), wishes);
  wishes.options.at = version.number;
  return openInputs(std::make_unique<Source>(disk_, source_), wishes);
}

OpenVersion Versions::openPresent() const {
  return openInputs(std::make_unique<Source>(disk_, source_), wishesFor(nullptr));
}

std::optional<std::vector<std::string>> Versions::restore(std::int64_t number, WriteLock& lock,
                                                          const Clock& clock) {
  std::vector<std::string> notes;
  own_.document = nullptr;
  own_.inputs = nullptr;
  lock.acquire(source_, std::chrono::seconds(1));
  Source::recoverCutOff(disk_, source_, lock, [&](Source& cutOff) {
    const ReadingWishes wishes = wishesFor(nullptr);
    openDocument(formatOf(cutOff, wishes), cutOff, wishes.options);
  });
  list(std::nullopt);
  const Version version = named({std::to_string(number), number});
  if (areItsOwn()) return restoreTimestamp(version.number, lock, clock) ? std::optional(notes) : std::nullopt;

  const Image after = history_.imageOf(source_, number);
  Image before = presentImage();
  addFromDisk(disk_, before, after);
  if (before.size() > History::largestSource)
    throw Error(EFBIG,
                "it is now larger than {} MiB, and could not be kept first; move it away to restore it",
                History::largestSource >> 20);
  before.hold();
  const Digest present = before.digest();
  if (present == after.digest()) return std::nullopt;
  const ReadingWishes wishes = wishesFor(&version);
  Recorder recorder(disk_, history_);
  try {
    recorder.keep({before, after, Origin::restore, number, wishes, clock.now()});
  } catch (const std::runtime_error& error) {
    if (!before.files.empty() && std::ranges::count(versions_, present, &Version::digest) == 0)
      throw Error(EIO, "its present state could not be kept first: {}", error.what());
    notes.push_back(fmt::format("cannot keep a version of {}: {}", source_, error.what()));
  }
  const auto was = std::ranges::find(versions_, present, &Version::digest);
  if (version.textDigest && (was == versions_.end() || was->textDigest != version.textDigest)) {
    std::ranges::move(openImage(disk_, after, wishes).document->adviceAfterNewText(parentPath(source_)),
                      std::back_inserter(notes));
  }
  try {
    writeImage(after, lock, before);
  } catch (const ChangedOutside&) {
    recorder.noteCalledOff(source_);
    throw;
  }
  Image saved{source_};
  addFromDisk(disk_, saved, after);
  recorder.noteSaved(saved);
  return notes;
}

void Versions::writeImage(const Image& image, WriteLock& lock, const Image& kept) {
  for (const ImageFile& file : image.files) disk_.makeFolders(parentPath(file.path), ACCESSPERMS);
  if (kept.find(source_) != nullptr) {
    Source source(disk_, source_);
    for (const ImageFile& file : image.files) {
      const ImageFile* old = kept.find(file.path);
      if (!sameBytes(piecesOf(source.open(file.path)), old != nullptr ? old->content : std::vector<Piece>()))
        throw ChangedOutside("another program has changed it");
    }
    source.finishOpening();
    source.queue(image.plan());
    return source.commit(lock);
  }
  // A source that is gone comes last, so that it is whole as soon as it is there.
  for (FileChange change : image.plan()) {
    if (change.path.empty()) change.modified = image.find(change.path = source_)->modified;
    const ImageFile* old = kept.find(change.path);
    if (old == nullptr || !sameBytes(old->content, change.content))
      createFile(disk_, change, S_IRUSR | S_IWUSR, old != nullptr);
  }
}

bool Versions::restoreTimestamp(std::int64_t number, WriteLock& lock, const Clock& clock) {
  auto& source = static_cast<Source&>(*own_.inputs);
  source.finishOpening();
  if (const std::string reason = own_.document->readOnlyReason(); !reason.empty())
    throw Error(EROFS, "{}", reason);
  const auto index = std::ranges::find(versions_, number, &Version::number) - versions_.begin();
  source.queue(own_.format->timestamps->goBack(*own_.document, index, clock.now()));
  if (!source.hasQueued()) return false;
  source.commit(lock);
  return true;
}

}  // namespace relicfs
