#include "relicfs/store/source.h"

#include <fcntl.h>

#include <algorithm>
#include <system_error>
#include <thread>

#include "journal.h"
#include "relicfs/store/file_blob.h"
#include "relicfs/store/new_files.h"
#include "source_copy.h"
#include "staging.h"
#include "transaction.h"

namespace relicfs {

Source::Source(Disk& disk, std::string path, Look look)
    : disk_(disk), path_(std::move(path)), look_(look), justFound_(disk_.info(path_)), target_(path_) {
  if (justFound_) volume_ = disk_.volumeOf(path_, *justFound_);
  if (justFound_ && volume_.isShared() && look_ != Look::quick) {
    disk_.revalidate(path_);
    justFound_ = disk_.info(path_);
  }
  if (!justFound_) throw std::system_error(ENOENT, std::generic_category());
  if (!justFound_->isFile() && !justFound_->isFolder())
    throw std::runtime_error("it is neither a file nor a folder");
  isFolder_ = justFound_->isFolder();
  journal_ = Journal::load(disk_, path_, isFolder_);
}

Source::~Source() = default;

std::string Source::journalPath() const { return companionPath(target_, isFolder_, journalSuffix); }

std::string Source::keyOf(const std::string& path) {
  if (path.empty()) return path_;
  std::string full = path.starts_with('/') ? path : joinPath(folder(), path);
  {
    const std::scoped_lock guard(mutex_);
    if (files_.contains(full)) return full;
  }
  return locate(path).value_or(full);
}

bool Source::isStaged(const std::string& key) const {
  return journal_ && !journal_->appends && journal_->find(key) != nullptr &&
         disk_.info(stagedPath(key, journal_->path));
}

std::unique_ptr<SourceFile> Source::load(const std::string& key) {
  const auto made = [&](const BlobPtr& blob, const std::optional<FileInfo>& stamp) {
    return std::make_unique<SourceFile>(disk_, key, stamp ? disk_.volumeOf(key, *stamp) : volume_, blob,
                                        stamp);
  };
  if (key.find('\0') != std::string::npos) return made(nullptr, std::nullopt);
  const Journal::Entry* undone = journal_ && journal_->appends ? journal_->find(key) : nullptr;
  const bool staged = isStaged(key);
  if (volume_.isShared() && look_ != Look::quick && key != path_) disk_.revalidate(key);
  // The source has only just been examined.
  std::optional<FileInfo> stamp =
      key == path_ && justFound_ ? std::exchange(justFound_, std::nullopt) : disk_.info(key);
  if ((!staged && (!stamp || !stamp->isFile())) || (undone != nullptr && !undone->oldSize))
    return made(nullptr, stamp);
  Descriptor file = disk_.open(staged ? stagedPath(key, journal_->path) : key, O_RDONLY, 0);
  if (!file) return made(nullptr, std::nullopt);
  FileInfo info = disk_.info(file);
  if (!staged) stamp = info;
  if (undone != nullptr) info.size = std::min(info.size, *undone->oldSize);
  return made(makeFileBlob(disk_, std::move(file), info), stamp);
}

BlobPtr Source::open(const std::string& path) {
  const std::string key = keyOf(path);
  const std::scoped_lock guard(mutex_);
  if (const auto known = files_.find(key); known != files_.end()) return known->second->original();
  std::unique_ptr<SourceFile> file = load(key);
  if (key == path_ && !file->original()) throw std::system_error(ENOENT, std::generic_category());
  return (files_[key] = std::move(file))->original();
}

BlobPtr Source::glance(const std::string& path) { return load(keyOf(path))->original(); }

std::vector<SourceFile*> Source::files() {
  const std::scoped_lock guard(mutex_);
  std::vector<SourceFile*> all;
  all.reserve(files_.size());
  for (auto& entry : files_) all.push_back(entry.second.get());
  return all;
}

std::vector<std::string> Source::list() {
  if (names_) return *names_;
  std::vector<std::string> names;
  for (FolderEntry& entry : disk_.list(folder())) {
    const Journal::Entry* cutOff = journal_ ? journal_->find(joinPath(folder(), entry.name)) : nullptr;
    const bool undone = cutOff != nullptr && journal_->appends && !cutOff->oldSize;
    if (S_ISREG(entry.type) && !undone && !isSaveFileName(entry.name)) names.push_back(std::move(entry.name));
  }
  return names_.emplace(std::move(names));
}

std::optional<std::string> Source::locate(const std::string& path) {
  const std::string full = path.starts_with('/') ? path : joinPath(folder(), path);
  try {
    if (auto found = disk_.canonical(path, folder()); found || !journal_) return found;
    // A file that a save was about to create is there for those who look through its journal.
    const auto above = disk_.canonical(parentPath(full));
    if (above && isStaged(joinPath(*above, baseName(full)))) return joinPath(*above, baseName(full));
  } catch (const std::system_error& error) {
    // A recorded path into another user's folders is as dead as one that is gone.
    if (error.code() != std::errc::permission_denied) throw;
  }
  return std::nullopt;
}

std::string Source::whyNoNewFile(const std::string& name, const std::vector<std::string>& others) {
  const std::string taken = Inputs::whyNoNewFile(name, others);
  const std::scoped_lock guard(mutex_);
  const std::string where = isFolder_ ? target_ : parentPath(target_);
  return !taken.empty() || !disk_.mayWrite(where) ? taken : whyNameFails(disk_, where, name, others);
}

std::uint64_t Source::finishOpening() {
  if (volume_.hasSteadyStamps()) return 0;
  for (SourceFile* file : files()) file->holdIfUnsteady();
  return std::min(size(), largestHeld);
}

bool Source::hasJournal(Disk& disk, const std::string& path) {
  const auto found = disk.info(path);
  if (!found) return false;
  const std::string journal = companionPath(path, found->isFolder(), journalSuffix);
  if (disk.volumeOf(path, *found).isShared()) disk.revalidate(journal);
  return disk.info(journal).has_value();
}

bool Source::recoverCutOff(Disk& disk, const std::string& path, const WriteLock& lock,
                           const std::function<void(Source&)>& openFiles) {
  // Where locks do not reach, the journal may be that of a save that is running.
  for (int tries = lock.isReliable() ? 0 : 40; tries != 0 && hasJournal(disk, path); --tries)
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  if (!hasJournal(disk, path)) return false;
  Source cutOff(disk, path);
  if (cutOff.wasCutOff() && !cutOff.isFolder()) openFiles(cutOff);
  cutOff.finishOpening();
  cutOff.replay(cutOff.journal_.get());
  return cutOff.wasCutOff();
}

void Source::replay(const Journal* journal) {
  if (journal != nullptr) {
    const std::vector<SourceFile*> own = files();
    for (const Journal::Entry& entry : journal->entries) {
      if (!isFolder_ && std::ranges::count(own, entry.path, &SourceFile::path) == 0 &&
          disk_.info(stagedPath(entry.path, journal->path))) {
        journal->distrust("it names " + entry.path +
                          ", which is no file of this source unless text= or base= makes it one");
      }
    }
    journal->replay(disk_);
  }
  if (!disk_.info(journalPath())) return;
  disk_.remove(journalPath());
  disk_.syncFolder(parentPath(journalPath()));
}

void Source::removeDebris(const WriteLock& lock) {
  for (const SourceFile* file : isFolder_ ? std::vector<SourceFile*>() : files()) {
    const std::string staged = stagedPath(file->path(), journalPath());
    tidyUp([&] {
      if (!file->original() || !disk_.info(staged)) return;
      // Where locks do not reach, it may be another writer's, who would then hold the journal.
      if (!lock.isReliable()) disk_.open(journalPath(), O_WRONLY | O_CREAT | O_EXCL, S_IRUSR | S_IWUSR);
      tidyUp([&] { disk_.remove(staged); });
      if (!lock.isReliable()) disk_.remove(journalPath());
    });
  }
}

std::string Source::obstacle(const std::string& target) {
  const auto found = disk_.info(target);
  if (found && !disk_.mayWrite(target)) return target + " is not writable";
  if (!disk_.mayWrite(parentPath(target))) return "the folder " + parentPath(target) + " is not writable";
  return {};
}

std::string Source::whyReadOnly() {
  if (!isFolder_) return obstacle(path_);
  for (const SourceFile* file : files()) {
    if (std::string reason = obstacle(file->path()); !reason.empty()) return reason;
  }
  return {};
}

std::vector<std::string> Source::caveats() {
  std::vector<std::string> lines;
  for (const SourceFile* file : isFolder_ ? std::vector<SourceFile*>() : files()) {
    if (!file->original() || !file->stamp() || !disk_.mayWrite(file->path())) continue;
    const FileInfo& info = *file->stamp();
    if (info.isMountPoint || (volume_.kind == Volume::Kind::local && !canGiveOwner(info))) {
      lines.push_back(file->path() +
                      (info.isMountPoint ? " is itself a mount point" : " has another owner or group") +
                      ", so saves overwrite it in place: after a crash, mount it here again before another "
                      "program reads it");
    } else if (info.links > 1) {
      lines.push_back(file->path() + " has other hard links; after a save they may keep the old content");
    }
  }
  return lines;
}

Audience Source::audience() {
  const auto audienceAt = [this](const std::string& path) {
    const auto found = disk_.info(path);
    return found ? std::optional(audienceOf(disk_, path, *found)) : std::nullopt;
  };
  const Audience own = audienceAt(path_).value_or(Audience());
  Audience all{own.group, S_IRGRP | S_IXGRP | S_IROTH | S_IXOTH};
  all.requireOf(own, isFolder_ ? S_IROTH | S_IXOTH : S_IROTH);
  const std::scoped_lock guard(mutex_);
  for (const auto& [key, file] : files_) {
    if (key == path_) continue;
    if (const auto readers = audienceAt(key)) all.requireOf(*readers, S_IROTH);
    for (std::string above = parentPath(key); !isWithin(folder(), above); above = parentPath(above))
      all.requireOf(audienceAt(above).value_or(Audience()), S_IXOTH);
  }
  return all;
}

std::uint64_t Source::size() {
  std::uint64_t total = 0;
  for (const SourceFile* file : files()) total += file->original() ? file->original()->size() : 0;
  return total;
}

Time Source::modified() {
  Time latest;
  for (const SourceFile* file : files())
    latest = std::max(latest, file->original() ? file->original()->modified() : Time());
  return latest;
}

bool Source::changedOutside(Look look) {
  return std::ranges::any_of(
      files(), [&](SourceFile* file) { return file->changedOutside(look, !journal_ && !contentDropped_); });
}

void Source::dropContent() {
  contentDropped_ = true;
  names_.reset();
  for (SourceFile* file : files()) file->dropContent();
}

Image Source::image(SourceState state, Time now) {
  Image image{target_};
  for (const SourceFile* file : files()) {
    if (!file->existsIn(state)) continue;
    ImageFile copy{
        .path = file->path(), .content = file->content(state), .modified = file->dateIn(state).value_or(now)};
    if (file->stamp()) copy.mode = file->stamp()->mode;
    image.put(std::move(copy));
  }
  return image;
}

Image Source::imageAsOpened() {
  const std::scoped_lock guard(mutex_);
  Image image{path_};
  for (const auto& [key, file] : files_) {
    if (const BlobPtr& blob = file->original())
      image.put({.path = key, .content = piecesOf(blob), .modified = blob->modified()});
  }
  return image;
}

void Source::queue(SavePlan plan) {
  // Finding the files can fail, and must not leave half of the plan behind.
  for (FileChange& change : plan) change.path = keyOf(change.path);
  const std::scoped_lock guard(mutex_);
  for (FileChange& change : plan) {
    std::unique_ptr<SourceFile>& file = files_[change.path];
    if (!file || (!file->original() && !file->stamp() && !file->queued())) {
      const std::string path =
          target_ == path_ ? change.path
                           : joinPath(isFolder_ ? target_ : parentPath(target_), baseName(change.path));
      file = std::make_unique<SourceFile>(disk_, path, volume_, nullptr, std::nullopt);
    }
    file->queue(std::move(change), ++turns_);
  }
}

std::vector<SourceFile*> Source::queuedFiles() {
  std::vector<SourceFile*> waiting = files();
  std::erase_if(waiting, [](const SourceFile* file) { return !file->queued(); });
  std::ranges::sort(waiting, {}, &SourceFile::turn);
  return waiting;
}

bool Source::hasQueued() {
  for (SourceFile* file : queuedFiles()) file->dropNeedlessSave();
  return !queuedFiles().empty();
}

// Takes stock after a save that failed part-way, so that it can be tried again.
void Source::settle() {
  if (leftJournal_) replay(Journal::load(disk_, target_, isFolder_).get());
  leftJournal_ = false;
  for (SourceFile* file : files()) {
    if (!file->isUnsettled()) continue;
    disk_.remove(stagedPath(file->path(), journalPath()));
    disk_.syncFolder(parentPath(file->path()));
    file->settle();
  }
}

void Source::commit(WriteLock& lock) {
  settle();
  lock.settle(target_);
  if (!hasQueued()) return;
  const std::vector<SourceFile*> waiting = queuedFiles();
  SavePlan plan;
  for (const SourceFile* file : waiting) {
    const std::string reason = obstacle(file->path());
    if (!reason.empty()) throw std::system_error(EACCES, std::generic_category(), reason);
    if (file->stamp()) WriteLock::requireNoOtherWriter(disk_, file->path());
    plan.push_back(*file->queued());
  }
  const auto detach = [&](const std::string& path) {
    for (const SourceFile* file : waiting) {
      if (file->path() == path && file->original()) file->original()->detach();
    }
  };
  const auto lastLook = [&] {
    // On a share, opening a file now would stand in the way of its replacement.
    for (const SourceFile* file : waiting) {
      if (file->stamp() && !volume_.isShared()) WriteLock::requireNoOtherWriter(disk_, file->path());
    }
    if (changedOutside(Look::last)) throw ChangedOutside("another program has changed it");
  };
  Transaction transaction(disk_, lock, target_, isFolder_, volume_, {detach, lastLook});
  try {
    transaction.run(plan);
  } catch (...) {
    leftJournal_ = transaction.holdsJournal();
    for (SourceFile* file : transaction.began() ? waiting : std::vector<SourceFile*>()) file->noteAttempt();
    tidyUp([this] { settle(); });
    throw;
  }
  for (std::size_t i = 0; i < waiting.size(); ++i) {
    FileInfo stamp = transaction.stamps()[i];
    // A rename moves a file's change time; noting that now spares a comparison of its bytes. A share may also
    // have dated the file anew, and one that is too large to compare has to be taken on trust.
    tidyUp([&] {
      if (volume_.isShared()) disk_.revalidate(plan[i].path);
      const auto now = disk_.info(plan[i].path);
      const bool trusted = now && now->size == stamp.size && now->size > largestHeld && volume_.isShared();
      if (now && (now->sameStamp(stamp) || trusted)) stamp = *now;
    });
    waiting[i]->noteSaved(plan[i].path, stamp);
  }
}

std::string Source::copyTo(const std::string& target, SourceState state, bool replace) {
  const SourceCopy copy(target_, isFolder_, files(), state, target);
  copy.write(disk_, replace);
  return copy.pathOf(target_);
}

std::string Source::moveTo(const std::string& target) {
  const SourceCopy copy(target_, isFolder_, files(), SourceState::queued, target);
  copy.write(disk_, copy.isOneFile());
  const Volume volume = disk_.volumeOf(target, disk_.info(target).value());
  for (SourceFile* file : copy.files()) {
    const std::string path = copy.pathOf(file->path());
    file->noteSaved(path, disk_.info(path).value());
  }
  const std::scoped_lock guard(mutex_);
  journal_.reset();
  volume_ = volume;
  return target_ = copy.pathOf(target_);
}

void Source::backUp() {
  const std::string copy = path_ + '~';
  if (isFolder_) disk_.makeFolders(copy, disk_.info(path_).value().mode & ACCESSPERMS);
  for (const SourceFile* file : isFolder_ ? files() : queuedFiles()) {
    if (std::ranges::count(backedUp_, file) != 0 || !file->original()) continue;
    const std::string path = isFolder_ ? joinPath(copy, baseName(file->path())) : file->path() + '~';
    createFile(disk_, {path, file->content(SourceState::opened), false, file->dateIn(SourceState::opened)},
               modeOfCopy(*file), true);
    backedUp_.push_back(file);
  }
}

}  // namespace relicfs
